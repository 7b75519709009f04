// The `else` is missing, so the default overrides the branch above it.
// expect: warning
// says: this comes later, and always wins
module pulse (input clk, rst, fire, output reg strobe);
  always @(posedge clk)
    if (rst) strobe <= 0;
    else begin
      if (fire) strobe <= 1;
      strobe <= 0; // BUG
    end
endmodule
