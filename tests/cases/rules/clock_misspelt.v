// The spare instance drives nothing, so its clock does not matter.
// expect: warning
// at most: 1
// says: nothing drives the clock `clock`
module capture (input clk, input [7:0] in, output [7:0] out);
  wire unused_clock;
  sampler first (.clk(clock), .d(in), .q(out));  // BUG
  sampler spare (.clk(unused_clock), .d(in), .q());
endmodule

module sampler (input clk, input [7:0] d, output reg [7:0] q);
  always @(posedge clk) q <= d;
endmodule
