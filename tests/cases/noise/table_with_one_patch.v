// Right result: information at most. The words are a program, of which one operand is patched.
// expect: quiet
module table_with_one_patch (input clk, patch, input [7:0] d, input [2:0] at, output [7:0] q);
  reg [7:0] code [0:7];
  integer i;
  initial for (i = 0; i < 8; i = i + 1) code[i] = 8'h18 + 5 * i;
  always @(posedge clk) if (patch) code[3] <= d;
  assign q = code[at];
endmodule
