// Right result: no warning. A length is refused below 9, and clamped above 8190.
// expect: quiet
module length_checked_at_both_ends (input clk, start, load, input [15:0] d, output reg [15:0] length);
  always @(posedge clk)
    if (start) length <= 16'hffff;
    else if (load && d > 8) length <= d > 8190 ? 16'd8190 : d;
endmodule
