// expect: quiet
// needs: slang
// A field of a struct of options switches `BURST` off. The struct is too wide for a number.
package options_pkg;
  typedef struct packed { bit bursts; int unsigned width; logic [199:0] regions; } options_t;
  localparam options_t SMALL = '{bursts: 0, width: 8, regions: 0};
endpackage
module writer #(parameter options_pkg::options_t OPTIONS = options_pkg::SMALL) (
  input logic clk, rst_n, start, is_long, done, output logic busy);
  typedef enum logic [1:0] {IDLE, SINGLE, BURST} state_t;
  state_t state_q, state_d;
  assign busy = state_q != IDLE;
  always_comb begin
    state_d = state_q;
    case (state_q)
      IDLE: if (OPTIONS.bursts && is_long) state_d = BURST;
            else if (start) state_d = SINGLE;
      SINGLE: if (done) state_d = IDLE;
      BURST: if (done) state_d = SINGLE;
      default: ;
    endcase
  end
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) state_q <= IDLE; else state_q <= state_d;
endmodule
