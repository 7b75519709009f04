// Right result: a warning, as the second comparison sees only 0 or 1.
// expect: warning
// says: `2 < x < 9` is always true
// at most: 1
module comparisons_in_a_chain (input clk, rst, input [7:0] x, limit, output reg is_set);
  always @(posedge clk)
    if (rst) is_set <= 0;
    else if (2 < x < 9) is_set <= 0;  // BUG
    else is_set <= 1;
endmodule
