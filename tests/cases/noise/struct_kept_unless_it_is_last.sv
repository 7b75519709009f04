// expect: quiet
// needs: slang
// The last beat of a packet is never remembered, so that flag stays 0 in the copy.
package beats;
  typedef struct packed {
    logic last;
    logic [7:0] data;
  } beat_t;
endpackage

module repeats (input clk, input rst, input valid, input beats::beat_t beat, output is_repeat);
  beats::beat_t previous;
  always_ff @(posedge clk)
    if (rst) previous <= '0;
    else if (valid && !beat.last) previous <= beat;
  assign is_repeat = beat == previous;
endmodule
