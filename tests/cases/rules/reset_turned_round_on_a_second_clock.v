// expect: warning
// at most: 1
// says: `timer` is held in reset
module board (input clk, input slow_clk, input rst, input [3:0] keys, output reg [3:0] pressed, output [3:0] ticks);
  reg synced;
  always @(posedge slow_clk) synced <= rst;
  always @(posedge clk)
    if (rst) pressed <= 0;
    else pressed <= keys;
  ticker timer (.clk(slow_clk), .rst_n(synced), .count(ticks));  // BUG
endmodule

module ticker (input clk, input rst_n, output reg [3:0] count);
  always @(posedge clk)
    if (!rst_n) count <= 0;
    else count <= count + 1;
endmodule
