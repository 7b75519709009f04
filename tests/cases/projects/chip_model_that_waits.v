// Right result: the model of the chip is skipped as simulation code, and its user is complete.
// expect: quiet
// says: timing model
module chip_model_that_waits (input clk, d, output busy);
  slow_chip chip (.clk(clk), .d(d), .busy(busy));
endmodule

module slow_chip (input clk, d, output reg busy);
  always @(posedge d) begin
    busy = 1;
    #(5000);
    busy = 0;
  end
  specify
    $setup(d, posedge clk, 10);
  endspecify
endmodule
