// Right result: no warning; no address picks a lane, and both are meant to carry the same tag.
// expect: quiet
// needs: slang
module array_is_copied_as_a_whole (input clk, rst, input [7:0] tag, output logic [15:0] out);
  logic [7:0] fetched [2], lanes [2];
  always_comb for (int i = 0; i < 2; i++) fetched[i] = tag;
  always_ff @(posedge clk)
    if (rst) lanes <= '{default: 0};
    else lanes <= fetched;
  assign out = {lanes[0], lanes[1]};
endmodule
