// With another value, RUN would be the same as a state that is reached. That is no excuse.
// expect: warning
// says: `RUN` is compared here, but never assigned
module sequencer (input clk, rst, go, ready, last, output running);
  parameter IDLE = 0, LOAD = 1, RUN = 2, DONE = 3;
  reg [1:0] state;
  assign running = state == RUN;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else if (state == IDLE && go) state <= LOAD;
    else if (state == LOAD && ready) state <= DONE; // BUG
    else if (state == RUN && last) state <= DONE;
    else if (state == DONE) state <= IDLE;
endmodule
