// Right result: a warning. `address` was meant to take `wanted`.
// expect: warning
// at most: 1
module register_loads_itself (input clk, rst, start, input [7:0] wanted, output reg [7:0] address, output reg busy);
  always @(posedge clk)
    if (rst) begin
      address <= 0;
      busy <= 0;
    end else if (start) begin
      address <= address;  // BUG
      busy <= 1;
    end
endmodule
