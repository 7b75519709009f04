// The counter never gets the long delay, as the wire before it is too narrow. That is one bug.
// expect: warning
// at most: 1
module stepper (input clk, input start, input [1:0] rate, output is_busy);
  localparam KHZ = 8000;
  wire [15:0] delay =
    rate == 0 ? 6 * KHZ - 1 :
    rate == 1 ? 12 * KHZ - 1 :  // BUG
                20 * KHZ - 1;
  reg [15:0] left = 0;
  assign is_busy = left != 0;
  always @(posedge clk)
    if (start) left <= delay;
    else if (is_busy) left <= left - 1;
endmodule
