// expect: quiet
// needs: slang
// A number picks one of many configurations, and only a far one has an accelerator.
package configurations;
  typedef struct packed { int cores; int accelerators; } options_t;
  localparam options_t PLAIN = '{cores: 1, accelerators: 0}, RICH = '{cores: 1, accelerators: 2};
  localparam options_t [11:0] ALL = {RICH, {11{PLAIN}}};
endpackage

module router import configurations::*; #(
  parameter int CHOICE = 0,
  localparam options_t OPTIONS = ALL[CHOICE]
) (input logic [2:0] id, input logic [3:0] near, far, output logic [3:0] place);
  localparam CORES = OPTIONS.cores, ACCELERATORS = CORES + OPTIONS.accelerators;
  always_comb
    if (id < CORES) place = near;
    else if (id < ACCELERATORS) place = near + far;
    else place = far;
endmodule
