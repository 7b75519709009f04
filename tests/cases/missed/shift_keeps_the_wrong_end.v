// Right result: a warning. The slice was meant to be [6:0].
// expect: warning
// at most: 1
// says: `bits\[7:1\]` is always 0
module shift_keeps_the_wrong_end (input clk, in, output reg [7:0] bits = 0);
  always @(posedge clk) bits <= {bits[7:1], in};  // BUG
endmodule
