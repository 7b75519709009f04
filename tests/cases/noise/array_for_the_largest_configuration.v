// Right result: no warning; `EXTRA` says how many of the optional registers exist.
// expect: quiet
module array_for_the_largest_configuration #(parameter EXTRA = 0) (
  input clk, rst, write, input [3:0] address, input [7:0] in, output [7:0] out
);
  reg [7:0] events [0:15];
  integer i;
  always @(posedge clk)
    if (rst) for (i = 0; i < 16; i = i + 1) events[i] <= 0;
    else if (write && address >= 2 && address < EXTRA + 4) events[address] <= in;
  assign out = events[address];
endmodule
