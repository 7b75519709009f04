module store (input clk, input [3:0] strobes, input [9:0] at, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:1023];
  integer lane;
  always @(posedge clk) begin
    for (lane = 0; lane < 4; lane = lane + 1) if (strobes[lane]) words[at][8*lane +: 8] <= data[8*lane +: 8];
    shown <= words[at];
  end
endmodule
