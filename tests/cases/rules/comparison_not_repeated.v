// Right result: a warning, as 2 is true by itself.
// expect: warning
// says: repeat the comparison
// at most: 1
module comparison_not_repeated (input clk, input [7:0] x, y, output reg [7:0] out);
  always @(posedge clk)
    if (x == 1 || 2) out <= y;  // BUG
    else out <= x;
endmodule
