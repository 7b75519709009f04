// expect: warning
// says: `tiles\[1\]` to `tiles\[1199\]` never change
module screen (input clk, input write, input [23:0] address, input [7:0] data, input [10:0] at, output [7:0] tile);
  reg [7:0] tiles [0:1199];
  always @(posedge clk)
    if (write && address[23:16] == 8'hfd) tiles[address] <= data; // BUG
  assign tile = tiles[at];
endmodule
