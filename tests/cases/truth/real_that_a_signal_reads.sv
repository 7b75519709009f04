// expect: no warning
// never says: 1 complete
// Its `real` decides a register, so it cannot be left out.
module comparator (input clk, input [7:0] d, output logic is_high);
  real volts, scaled;
  assign volts = $itor(d) / 256.0;
  assign scaled = volts * 3.3;
  always_ff @(posedge clk) is_high <= scaled > 1.5;
endmodule
