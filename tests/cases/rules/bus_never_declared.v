// Right result: a warning, as the implicit net has one bit.
// expect: warning
// says: only 1 of 8 bits gets through `between`
// at most: 1
module bus_never_declared (input clk, input [7:0] in, output [7:0] out);
  stage first (.clk(clk), .in(in), .out(between));  // BUG
  stage second (.clk(clk), .in(between), .out(out));
endmodule
module stage (input clk, input [7:0] in, output reg [7:0] out);
  always @(posedge clk) out <= in;
endmodule
