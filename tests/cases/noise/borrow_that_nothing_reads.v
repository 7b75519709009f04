// expect: quiet
// The borrow is kept for an assertion that synthesis leaves out.
module distance (input clk, input [7:0] a, input [7:0] b, output reg [7:0] gap);
  reg borrow;
  always @(posedge clk)
    if (a < b) {borrow, gap} <= 0;
    else {borrow, gap} <= a - b;
endmodule
