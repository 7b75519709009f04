// expect: quiet
// The least exponent has no fraction, and the greatest is never given.
module pack (input clk, input sign, input signed [9:0] exponent, input [22:0] fraction, output reg [31:0] number);
  reg signed [9:0] e;
  reg [22:0] f;
  reg s;
  always @(posedge clk) begin
    {s, e, f} <= {sign, exponent, fraction};
    number <= e <= 0 ? {s, 31'd0} : e >= 255 ? {s, 8'hfe, 23'h7fffff} : {s, e[7:0], f};
  end
endmodule
