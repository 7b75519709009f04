// Right result: a warning, as the two constants are compared first.
// expect: warning
// says: put the `&` in parentheses
// at most: 1
module mask_after_comparison (input clk, rst, input [7:0] x, limit, output reg is_set);
  always @(posedge clk)
    if (rst) is_set <= 0;
    else if (x & 8'h0c == 8'h04) is_set <= 1;  // BUG
    else is_set <= 0;
endmodule
