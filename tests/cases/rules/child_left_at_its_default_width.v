// The fixed-width child on the same bus is meant to be narrow.
// expect: warning
// at most: 1
// says: only 8 of 16 bits get through `stage`
module path (input clk, input [15:0] in, output [15:0] out, output [15:0] status);
  delay stage (.clk(clk), .d(in), .q(out));  // BUG
  byte_register control (.clk(clk), .d(in), .q(status));
endmodule

module delay #(parameter WIDTH = 8) (input clk, input [WIDTH-1:0] d, output reg [WIDTH-1:0] q);
  always @(posedge clk) q <= d;
endmodule

module byte_register (input clk, input [7:0] d, output reg [7:0] q);
  always @(posedge clk) q <= d;
endmodule
