// Right result: a warning, as every value differs from 1 or from 2.
// expect: warning
// says: is always true
// at most: 1
module differs_from_either (input clk, rst, input [7:0] x, limit, output reg is_set);
  always @(posedge clk)
    if (rst) is_set <= 0;
    else if (x != 1 || x != 2) is_set <= 0;  // BUG
    else is_set <= 1;
endmodule
