// Right result: no warning. A macro brings in the part that drives these wires.
// expect: quiet
// says: info\[undriven-signal\]
module sources_of_a_mode_left_out (input mode, input [7:0] in, output [7:0] out);
  wire a, b, c, d, e, f, g, h;
`ifdef WITH_INVERTER
  assign {a, b, c, d, e, f, g, h} = ~in;
`endif
  assign out = mode ? {a, b, c, d, e, f, g, h} : in;
endmodule
