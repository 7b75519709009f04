// Right result: no warning. Both words take the one sample at every edge of their own clock.
// expect: quiet
module both_channels_cross_a_clock (input clk, pixel_clk, input [7:0] sample, input side, output [7:0] q, output reg tick);
  reg [7:0] channel [1:0];
  always @(posedge clk) tick <= side;
  always @(posedge pixel_clk) begin
    channel[0] <= sample;
    channel[1] <= sample;
  end
  assign q = channel[side];
endmodule
