// The last two words tell software what it talks to, and cannot be written.
module read_only_words(input clk, rst, write, input [2:0] at, input [7:0] d, output [7:0] q);
  reg [7:0] words [0:7];
  integer i;
  always @(posedge clk)
    if (rst) begin
      for (i = 0; i < 6; i = i + 1) words[i] <= 0;
      words[6] <= 8'hc3;
      words[7] <= 8'h00;
    end else if (write && at < 6) words[at] <= d;
  assign q = words[at];
endmodule
