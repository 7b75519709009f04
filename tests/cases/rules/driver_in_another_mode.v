// expect: warning
// says: the parameters leave it out
module port #(parameter IS_CHAINED = 0) (input clk, input pin, output reg sampled);
  wire line;
  generate if (IS_CHAINED) begin : chained
    assign line = pin; // BUG
  end endgenerate
  always @(posedge clk) sampled <= line;
endmodule
