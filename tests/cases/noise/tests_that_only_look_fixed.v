// Right result: no warning. Each of these can go either way, or is switched off on purpose.
// expect: quiet
module tests_that_only_look_fixed #(parameter MODE = 1) (input [7:0] x, y, input signed [7:0] a, b, input valid, output [9:0] out);
  assign out[0] = a - b < 0;
  assign out[1] = x != 1 || y != 2;
  assign out[2] = x[3:0] == 1 && x[7:4] == 2;
  assign out[3] = (x & 8'h0c) == 8'h04;
  assign out[4] = valid & MODE == 2;
  assign out[5] = (x < y) < 1;
  assign out[6] = x + y > 255;
  assign out[7] = x >= 0 && x < 9;
  assign out[8] = x == 1 || MODE;
  assign out[9] = a < 8'sd0;
endmodule
