// expect: warning
// at most: 1
// says: `timer` is held in reset
// says: !\$past\(rst_n, 3\)
module board (input clk, input rst_n, input [3:0] keys, output reg [3:0] pressed, output [3:0] ticks);
  reg [1:0] synced;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) synced <= 0;
    else synced <= {synced[0], 1'b1};
  always @(posedge clk)
    if (!synced[1]) pressed <= 0;
    else pressed <= keys;
  ticker timer (.clk(clk), .count(ticks),
    .reset(synced[1]));  // BUG
endmodule

module ticker (input clk, input reset, output reg [3:0] count);
  always @(posedge clk)
    if (reset) count <= 0;
    else count <= count + 1;
endmodule
