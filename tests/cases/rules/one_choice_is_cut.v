// Right result: a warning whose invariant is about the constant, as `limit` has other values too.
// expect: warning
// says: 300 is cut to 44
module one_choice_is_cut (input is_long, input [7:0] count, output is_over);
  wire [7:0] limit = is_long ? 300 : 100;  // BUG
  assign is_over = count > limit;
endmodule
