// Right result: a warning, as the sum wraps before it is compared.
// expect: warning
// says: loses its carry
// at most: 1
module clamp_without_a_carry (input clk, input [7:0] x, y, output reg [7:0] out);
  always @(posedge clk)
    if (x + y > 8'hff) out <= 8'hff;  // BUG
    else out <= x + y;
endmodule
