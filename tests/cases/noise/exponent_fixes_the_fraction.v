// Right result: no warning; the greatest exponent stands for infinity, which has no fraction.
// expect: quiet
module exponent_fixes_the_fraction (input clk, sign, input [7:0] exponent, input [6:0] fraction, output reg [15:0] number);
  always @(posedge clk) number <= &exponent ? {sign, 8'hff, 7'h00} : {sign, exponent, fraction};
endmodule
