// Right result: a warning. Nothing counts `sent` up, and a register that is cleared in earnest is no tie-off.
// expect: warning
// at most: 1
module count_is_only_cleared (input clk, rst, start, output reg done);
  reg [2:0] sent;
  always @(posedge clk)
    if (rst) sent <= 0;
    else if (start) sent <= 0;
  always @(posedge clk)
    if (rst || start) done <= 0;
    else if (sent == 7) done <= 1;  // BUG
endmodule
