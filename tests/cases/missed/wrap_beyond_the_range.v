// The counter is meant to have 21 steps, and has 16.
// expect: warning
module divider (input clk, rst, output tick);
  reg [3:0] phase; // BUG
  assign tick = phase == 0;
  always @(posedge clk)
    if (rst) phase <= 0;
    else if (phase >= 20) phase <= 0;
    else phase <= phase + 1'b1;
endmodule
