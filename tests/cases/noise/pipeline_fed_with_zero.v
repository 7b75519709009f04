// Right result: no warning. Nothing is put into this pipeline, so its stages lose nothing.
// expect: quiet
module pipeline_fed_with_zero (input clk, output [3:0] q);
  reg [3:0] tag [2:0], tag_next [2:0];
  integer i, j;
  always @* begin
    tag_next[0] = 0;
    for (j = 1; j < 3; j = j + 1) tag_next[j] = tag[j-1];
  end
  always @(posedge clk) for (i = 0; i < 3; i = i + 1) tag[i] <= tag_next[i];
  assign q = tag[2];
endmodule
