// Right result: no warning; addresses of the screen raise the flag that keeps them out of the cache.
// expect: quiet
module flag_decodes_a_region (input clk, rst, take, cache_is_off, input [15:0] wanted, output reg [15:0] address, output reg uncached);
  always @(posedge clk)
    if (rst) {address, uncached} <= 0;
    else if (take) begin
      address <= wanted;
      uncached <= cache_is_off || wanted[15:6] == 10'h291;
    end
endmodule
