// Right result: no warning; the sweep's last step clears a word that does not exist, which loses nothing.
// expect: quiet
// says: info\[index-out-of-range\]
module sweep_clears_past_the_end (input clk, rst, clears, adds, input [2:0] bin, output [7:0] out);
  reg [7:0] tally [0:6];
  reg [2:0] sweep;
  always @(posedge clk)
    if (rst) sweep <= 0;
    else if (clears) sweep <= sweep + 1'b1;
  always @(posedge clk)
    if (clears) tally[sweep] <= 0;
    else if (adds) tally[bin] <= tally[bin] + 1'b1;
  assign out = tally[bin];
endmodule
