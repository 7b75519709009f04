// expect: no warning
// never says: \$past
// `slow_clk` may tick any number of times before the reset has crossed, so nothing holds after a fixed number of ticks.
module board (input clk, input slow_clk, input rst, input [3:0] keys, output reg [3:0] pressed, output [3:0] ticks);
  reg crossed;
  always @(posedge clk) crossed <= rst;
  always @(posedge clk)
    if (rst) pressed <= 0;
    else pressed <= keys;
  ticker timer (.clk(slow_clk), .rst_n(crossed), .count(ticks));
endmodule

module ticker (input clk, input rst_n, output reg [3:0] count);
  always @(posedge clk)
    if (!rst_n) count <= 0;
    else count <= count + 1;
endmodule
