// Right result: unreachable-value: `q` can never hold 8'hff. The sum is too narrow to give it, but the load drops it too.
// expect: warning
module greatest_value_beside_a_sum (input clk, add, input [3:0] a, b, input [7:0] d, output reg [7:0] q);
  always @(posedge clk)
    if (add) q <= a + b;
    else if (d != 8'hff) q <= d; // BUG
endmodule
