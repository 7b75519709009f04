// Right result: no warning. The ones that the shift pushes out were never there.
// expect: quiet
module shifted_mask #(parameter LANES = 8, SKIPPED = 3) (input clk, rst, beat, output reg [LANES-1:0] mask);
  always @(posedge clk)
    if (rst) mask <= {LANES{1'b1}} << SKIPPED;
    else if (beat) mask <= {LANES{1'b1}};
endmodule
