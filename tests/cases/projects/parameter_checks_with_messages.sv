// expect: warning
// at most: 1
// needs: slang
package checks;
  function automatic void at_least(input int value, input int least, input string name, input string why = "");
    assert (value >= least) else $fatal(1, "%s is too small. %s", name, why);
  endfunction
  function show(input int value);
    $display(value);
    return;
  endfunction
endpackage

module holder #(parameter WIDTH = 8) (input clk, input [WIDTH-1:0] d, output logic [WIDTH-1:0] q);
  initial checks::at_least(WIDTH, 4, "WIDTH");
  initial begin
    checks::at_least($bits(d), 1, "d", "It has no bits.");
  end
  always_ff @(posedge clk) if (d != 8'h6b) q <= d;  // BUG
endmodule
