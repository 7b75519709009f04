// Right result: a warning. The guard names the one value, and a limit elsewhere has no say in it.
// expect: warning
module greatest_value_dropped (input clk, load, input [10:0] x, count, limit, output reg [10:0] kept);
  always @(posedge clk)
    if (load && count < limit && x != 11'h7ff) kept <= x; // BUG
endmodule
