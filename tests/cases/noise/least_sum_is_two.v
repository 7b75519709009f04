// Right result: no warning. A `setting` of 0 means off, and any other gives at least 2.
// expect: quiet
module least_sum_is_two (input clk, input [4:0] setting, key, output reg [5:0] rate);
  wire [6:0] sum = setting == 0 ? 7'd0 : {1'b0, setting, 1'b0} + {2'b0, key};
  always @(posedge clk) rate <= sum[6] ? 6'd63 : sum[5:0];
endmodule
