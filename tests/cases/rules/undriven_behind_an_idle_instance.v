// expect: warning
// says: the parameters leave this instance out
module lock_detector (input clk, output reg locked = 0);
  always @(posedge clk) locked <= 1;
endmodule

module clocks #(parameter FAMILY = 0) (input clk, output reg ready);
  wire locked;  // BUG
  generate
    if (FAMILY == 1) begin : small_part
      lock_detector detector (.clk(clk), .locked(locked));
    end
  endgenerate
  always @(posedge clk) ready <= locked;
endmodule
