// expect: quiet
// The unsigned arm makes the other unsigned too, so it is 15 + 3 and not -1 + 3.
module pick (input clk, choose, input [3:0] d, output reg [4:0] q);
  always @(posedge clk) q <= choose ? 4'shf + 4'sd3 : {d[3:2], 2'b00};
endmodule
