// expect: warning
// says: was `valid_out` meant
module stage (input clk, input valid_in, output valid_out, output spare_out);
  reg held;
  always @(posedge clk) held <= valid_in;
  assign vaild_out = held;  // BUG
endmodule
