module greatest_value_beside_a_sum (input clk, add, input [3:0] a, b, input [7:0] d, output reg [7:0] q);
  always @(posedge clk)
    if (add) q <= a + b;
    else q <= d;
endmodule
