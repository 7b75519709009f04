// A status register takes the place of one word, and the first is a zero register.
// expect: quiet
module store (input clk, write, input [7:0] at, input [31:0] data, status, output reg [31:0] shown);
  reg [31:0] words [0:255];
  always @(posedge clk) begin
    if (write && at != 8'd77 && at != 0) words[at] <= data;
    shown <= at == 8'd77 ? status : words[at];
  end
endmodule
