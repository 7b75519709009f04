// Right result: a warning; the option is on, and it is the test of `lock` that keeps the flag low.
// expect: warning
// needs: slang
package options_pkg;
  typedef struct packed { logic has_atomics; logic [7:0] ways; } options_t;
  localparam options_t SMALL = '{has_atomics: 1, ways: 2};
endpackage
interface reply_bus;
  logic valid, done;
  modport reader(input valid, output done);
endinterface
module fault_beside_options import options_pkg::*; #(parameter options_t OPTIONS = SMALL) (
  input clk, rst, lock, reply_bus.reader reply, output completes, output logic is_locked
);
  assign completes = OPTIONS.has_atomics & reply.valid;
  assign reply.done = OPTIONS.has_atomics & (reply.valid & lock);
  wire is_taken = lock & reply.valid; // BUG
  always_ff @(posedge clk)
    if (rst) is_locked <= 0;
    else if (is_taken && !lock) is_locked <= 1; // BUG
    else if (reply.valid) is_locked <= 0;
endmodule
