// expect: warning
module checked (input clk, input rst, input start, input line, output frame_err);
  reg [1:0] phase;
  always @(posedge clk)
    if (rst) phase <= 0;
    else if (start || phase != 0) phase <= phase + 1;
  assign frame_err = phase == 3 && !line && phase == 0;  // BUG
endmodule
