// Right result: a warning, as the difference wraps.
// expect: warning
// says: wraps where it would go below 0
// at most: 1
module unsigned_difference_below_zero (input clk, rst, input [7:0] x, limit, output reg is_set);
  always @(posedge clk)
    if (rst) is_set <= 0;
    else if (limit - x < 0) is_set <= 1;  // BUG
    else is_set <= 0;
endmodule
