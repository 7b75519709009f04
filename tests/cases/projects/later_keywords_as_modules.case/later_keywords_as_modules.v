// Right result: both modules are complete. In plain Verilog, `const` and `checker` are names like any other.
// expect: quiet
// args: .
module later_keywords_as_modules (input clk, output [3:0] q);
  const #(.VALUE(5)) checker (.clk(clk), .q(q));
endmodule
