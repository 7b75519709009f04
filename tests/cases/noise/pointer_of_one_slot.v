// expect: quiet
// The top bit counts laps. With one slot the pointer goes from 0 to 2, and its place is always 0.
module pointer #(parameter DEPTH = 1) (input clk, input rst, input step, output place, output lap);
  reg [1:0] lapped;
  assign place = lapped[0:0];
  assign lap = lapped[1];
  always @(posedge clk)
    if (rst) lapped <= 0;
    else if (step && place == DEPTH - 1) lapped <= {!lapped[1], 1'b0};
    else if (step) lapped <= lapped + 1'b1;
endmodule
