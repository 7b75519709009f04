// Right result: no warning; a magnitude of seven bits, negated or not, is never the most negative byte.
// expect: quiet
module magnitude_gets_its_sign_back (input clk, is_negative, input [6:0] magnitude, output reg [7:0] number);
  always @(posedge clk) number <= is_negative ? ~{1'b0, magnitude} + 1'b1 : {1'b0, magnitude};
endmodule
