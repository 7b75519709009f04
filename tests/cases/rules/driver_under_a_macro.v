// expect: warning
// says: under the macro `NARROW` or `WIDE`
module match (input clk, input [7:0] a, input [7:0] b, output reg was_equal);
  wire is_equal; // BUG
`ifdef WIDE
  assign is_equal = a == b;
`endif
`ifdef NARROW
  assign is_equal = a[3:0] == b[3:0];
`endif
  always @(posedge clk) was_equal <= is_equal;
endmodule
