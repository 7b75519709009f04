// Right result: no warning. The array has a word for each stage, and the last stage neither writes nor reads its own.
// expect: quiet
module last_stage_needs_no_delay (input clk, strobe, input [7:0] in, output [7:0] out);
  reg [7:0] difference [0:2];
  reg [7:0] delayed [0:2];
  integer i;
  always @(posedge clk)
    if (strobe) begin
      difference[0] <= in;
      for (i = 0; i < 2; i = i + 1) begin
        difference[i + 1] <= difference[i] - delayed[i];
        delayed[i] <= difference[i];
      end
    end
  initial for (i = 0; i < 3; i = i + 1) delayed[i] = 0;
  assign out = difference[2];
endmodule
