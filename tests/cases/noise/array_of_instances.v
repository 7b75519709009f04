// expect: quiet
// Each of the four takes its own four bits of the two buses.
module stage #(parameter WIDTH = 4) (input clk, input [WIDTH-1:0] d, output reg [WIDTH-1:0] q);
  always @(posedge clk) q <= d;
endmodule

module lanes (input clk, input [15:0] data, output [15:0] late);
  stage each [3:0] (.clk(clk), .d(data), .q(late));
endmodule
