// `step` is signed, so it ends at 7, and `limit` can be 8.
// expect: warning
// says: never passes 7
module signed_bound (input clk, rst, input [2:0] wanted, output reg done);
  reg signed [3:0] step; // BUG
  reg signed [7:0] limit;
  always @(posedge clk)
    if (rst) begin
      step <= 0;
      limit <= wanted + 1;
      done <= 0;
    end else if (step == limit) done <= 1;
    else step <= step + 1;
endmodule
