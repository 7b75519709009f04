module signed_bound (input clk, rst, input [2:0] wanted, output reg done);
  reg signed [4:0] step;
  reg signed [7:0] limit;
  always @(posedge clk)
    if (rst) begin
      step <= 0;
      limit <= wanted + 1;
      done <= 0;
    end else if (step == limit) done <= 1;
    else step <= step + 1;
endmodule
