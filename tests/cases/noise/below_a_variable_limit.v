// Right result: no warning. No limit is above the greatest value, signed or not.
// expect: quiet
module below_a_variable_limit (
  input clk, rst, load, input [10:0] x, limit, input signed [11:0] from, to,
  output reg is_inside, is_rising, output reg [10:0] x_q, kept, output reg signed [11:0] from_q);
  always @(posedge clk)
    if (rst) {is_inside, is_rising} <= 0;
    else if (load) begin
      is_inside <= x < limit;
      x_q <= x;
      if (x < limit) kept <= x;
      is_rising <= to > from;
      from_q <= from;
    end
endmodule
