// Right result: the guard reads bits that are not searched, so the module must not pass as wholly decided.
// expect: no warning
// says: 1 candidate undecided
module wide_stage (input clk, load, input [2047:0] block, output reg [2047:0] held);
  always @(posedge clk) if (load && block[2047:2016] != 32'h1234bead) held <= block;
endmodule
