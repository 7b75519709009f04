// expect: quiet
// The sum of two bytes is far below the limit, which is there for other widths.
module cost (input clk, input rst, input [7:0] a, input [7:0] b, output reg [11:0] total);
  wire [12:0] sum = a + b;
  always @(posedge clk)
    if (rst) total <= 0;
    else total <= sum < 12'hFFF ? sum : 12'hFFF;
endmodule
