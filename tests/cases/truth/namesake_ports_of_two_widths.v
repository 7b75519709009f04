// expect: quiet
// Both children have a port `d` that starts at the same bit, but only one is wide.
module registers (input clk, input [15:0] bus, output [1:0] mode, output [15:0] limit);
  wire [1:0] next_mode = bus;
  store #(2) mode_store (.clk(clk), .d(next_mode), .q(mode));
  store #(16) limit_store (.clk(clk), .d(bus), .q(limit));
endmodule

module store #(parameter WIDTH = 8) (input clk, input [WIDTH-1:0] d, output reg [WIDTH-1:0] q);
  always @(posedge clk) q <= d;
endmodule
