// Right result: a warning. With nine words the last one is written, but the holes are still there.
// expect: warning
module holes_before_the_last_word #(parameter WORDS = 8) (input clk, write, input [3:0] at, from, input [7:0] in, output [7:0] out);
  reg [7:0] words [0:WORDS-1];
  always @(posedge clk) if (write) words[{at[3:2], 1'b0, at[0]}] <= in;  // BUG
  assign out = words[from];
endmodule
