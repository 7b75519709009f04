module divider (input clk, rst, output tick);
  reg [4:0] phase;
  assign tick = phase == 0;
  always @(posedge clk)
    if (rst) phase <= 0;
    else if (phase >= 20) phase <= 0;
    else phase <= phase + 1'b1;
endmodule
