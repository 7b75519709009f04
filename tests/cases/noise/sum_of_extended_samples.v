// Right result: no warning; two signed numbers never add up to the greatest value of one more bit.
// expect: quiet
module sum_of_extended_samples (input clk, enable, input [1:0] pick, mix, input [4:0] left, right, echo, output reg [5:0] sum);
  wire [4:0] first = pick[0] ? left : pick[1] ? echo : 0;
  wire [4:0] second = mix[0] ? left : mix[1] ? echo : 0;
  always @(posedge clk) if (enable) sum <= {first[4], first} + {second[4], second};
endmodule
