module store (input clk, write, input [7:0] to, from, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:199];
  always @(posedge clk) begin
    if (write) words[to] <= data;
    shown <= words[from];
  end
endmodule
