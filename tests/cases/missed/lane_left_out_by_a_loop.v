// expect: warning
// says: `words\[1\]\[31:24\]` is always 0
module store (input clk, input [3:0] strobes, input [9:0] at, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:1023];
  integer lane;
  always @(posedge clk) begin
    for (lane = 0; lane < 3; lane = lane + 1) if (strobes[lane]) words[at][8*lane +: 8] <= data[8*lane +: 8]; // BUG
    shown <= words[at];
  end
endmodule
