// expect: quiet
module divider (input clk, rst, set, input [7:0] wanted, output reg [7:0] period);
  always @(posedge clk)
    if (rst) period <= 0;
    else if (set) period <= wanted < 2 ? 2 : wanted;
endmodule
