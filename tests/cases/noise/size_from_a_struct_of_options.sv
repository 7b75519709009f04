// A line goes out in one beat with these options, so the counter of beats has nothing to count.
// needs: slang
// expect: quiet
package cache_options;
  typedef struct packed { int line_bits; int bus_bits; } options_t;
endpackage

module line_writer #(parameter cache_options::options_t Options = '{line_bits: 64, bus_bits: 64}) (
  input logic clk, input logic rst, input logic step, output logic is_last
);
  localparam int LastBeat = Options.line_bits / Options.bus_bits - 1;
  logic [3:0] beat;
  assign is_last = beat == LastBeat;
  always_ff @(posedge clk)
    if (rst) beat <= 0;
    else if (step) begin
      if (is_last) beat <= 0;
      else beat <= beat + 1;
    end
endmodule
