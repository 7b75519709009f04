// Right result: a warning, as the comparison is unsigned.
// expect: warning
// says: an unsigned 0
// at most: 1
module sign_against_unsigned_zero (input clk, input signed [7:0] x, y, output reg signed [7:0] out);
  always @(posedge clk)
    if (x < 8'd0) out <= -x;  // BUG
    else out <= x;
endmodule
