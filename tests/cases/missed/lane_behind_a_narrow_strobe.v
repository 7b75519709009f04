// expect: warning
// says: `kept` is too narrow
module store (input clk, input [3:0] strobes, input [2:0] at, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:7];
  wire [2:0] kept = strobes; // BUG
  wire [3:0] enables = kept;
  integer lane;
  always @(posedge clk) begin
    for (lane = 0; lane < 4; lane = lane + 1)
      if (enables[lane]) words[at][8*lane +: 8] <= data[8*lane +: 8];
    shown <= words[at];
  end
endmodule
