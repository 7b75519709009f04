// An `enum` with no base type is signed. The output that compares it is no second warning.
// expect: warning
// at most: 1
// needs: slang
module plotter (input logic clk, rst, go, last, output logic drawing);
  enum {IDLE, SETUP, DRAW} state;
  always_comb drawing = state == DRAW && go;
  always_ff @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (go) state <= SETUP;
      SETUP: state <= IDLE; // BUG
      DRAW: if (last) state <= IDLE;
    endcase
endmodule
