// expect: quiet
module decoder #(parameter TARGETS = 2, parameter [TARGETS*16-1:0] BASES = 0, parameter [TARGETS*16-1:0] MASKS = 0)
    (input clk, input request, input [15:0] address, output [TARGETS-1:0] hit, output reg missed);
  genvar i;
  for (i = 0; i < TARGETS; i = i + 1) begin : targets
    assign hit[i] = (address & MASKS[i*16 +: 16]) == BASES[i*16 +: 16];
  end
  always @(posedge clk) missed <= request && hit == 0;
endmodule
