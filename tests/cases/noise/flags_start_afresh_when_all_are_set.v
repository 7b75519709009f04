// Right result: no warning; the marks of recent use are cleared when the last one would be set.
// expect: quiet
module flags_start_afresh_when_all_are_set (input clk, rst, input [7:0] used, output reg [7:0] recent);
  wire [7:0] marked = recent | used;
  always @(posedge clk)
    if (rst || &marked) recent <= 0;
    else recent <= marked;
endmodule
