// Right result: no warning; one kind of instruction is kept without the bit that has been dealt with.
// expect: quiet
module opcode_clears_a_distant_bit (input clk, take, input [15:0] fetched, output reg [15:0] saved);
  always @(posedge clk) if (take) saved <= {fetched[15:1], fetched[0] && fetched[13:10] != 4'h9};
endmodule
