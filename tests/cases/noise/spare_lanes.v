// One memory has a lane that nothing reads, and the other one that is filled with zeros.
// expect: quiet
module store (input clk, input [2:0] strobes, input [3:0] at, input [23:0] data, output reg [23:0] narrow, output reg [31:0] wide);
  reg [31:0] spare [0:15];
  reg [31:0] extended [0:15];
  integer lane;
  always @(posedge clk) begin
    for (lane = 0; lane < 3; lane = lane + 1)
      if (strobes[lane]) spare[at][8*lane +: 8] <= data[8*lane +: 8];
    if (&strobes) extended[at] <= {8'b0, data};
    narrow <= spare[at][23:0];
    wide <= extended[at];
  end
endmodule
