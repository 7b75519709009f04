// Right result: no warning; the options are fields of one parameter, and they switch these outputs off.
// expect: quiet
// needs: slang
package options_pkg;
  typedef struct packed { logic has_atomics; logic [7:0] ways; } options_t;
  localparam options_t SMALL = '{has_atomics: 0, ways: 2};
endpackage
interface reply_bus;
  logic valid, done;
  modport reader(input valid, output done);
endinterface
module struct_of_options import options_pkg::*; #(parameter options_t OPTIONS = SMALL) (
  input clk, rst, lock, reply_bus.reader reply, output completes, output logic is_locked
);
  assign completes = OPTIONS.has_atomics & reply.valid;
  assign reply.done = OPTIONS.has_atomics & (reply.valid & lock);
  always_ff @(posedge clk)
    if (rst) is_locked <= 0;
    else if (OPTIONS.has_atomics && lock) is_locked <= 1;
    else if (reply.valid) is_locked <= 0;
endmodule
