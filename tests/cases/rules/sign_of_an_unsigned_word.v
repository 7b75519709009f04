// Right result: a warning, as `x` was meant to be signed.
// expect: warning
// says: `x < 0` is never true
// at most: 1
module sign_of_an_unsigned_word (input clk, input [7:0] x, y, output reg [7:0] out);
  always @(posedge clk)
    if (x < 0) out <= -x;  // BUG
    else out <= x;
endmodule
