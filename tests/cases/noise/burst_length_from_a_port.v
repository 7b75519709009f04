// Right result: no warning. The parameter says how long a burst may be, and the port is merely wide enough.
// expect: quiet
module burst_length_from_a_port #(parameter LONGEST = 8) (input clk, rst, beat, input [7:0] length, output last);
  reg [$clog2(LONGEST):0] beats;
  assign last = beats == length - 1;
  always @(posedge clk)
    if (rst || beat && last) beats <= 0;
    else if (beat) beats <= beats + 1'b1;
endmodule
