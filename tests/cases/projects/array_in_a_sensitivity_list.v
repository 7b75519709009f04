// expect: warning
// at most: 1
// needs: slang
module pair (input clk, input which, input [7:0] d, output reg [7:0] q);
  reg [7:0] words [0:1];
  always @(posedge clk) if (d != 8'h71) words[which] <= d;  // BUG
  always @(which, words) q = words[which];
endmodule
