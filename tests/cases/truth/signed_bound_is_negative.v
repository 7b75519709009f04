// Right result: no finding. The top bits of `limit` are set only when it is negative, and `step` can hold each of its values.
// expect: quiet
// never says: more than it holds
module signed_bound (input clk, rst, input signed [3:0] wanted, output reg done);
  reg signed [5:0] step;
  reg signed [7:0] limit;
  always @(posedge clk)
    if (rst) begin
      step <= -8;
      limit <= wanted;
      done <= 0;
    end else if (step == limit) done <= 1;
    else step <= step + 1;
endmodule
