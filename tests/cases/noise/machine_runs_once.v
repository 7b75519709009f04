// Right result: nothing. No state returns to the first, so the last is the goal.
// expect: quiet
// never says: never leave
module machine_runs_once (input clk, rst, read, write, ack, output reg [1:0] phase);
  localparam REST = 0, FETCH = 1, STORE = 2, DONE = 3;
  always @(posedge clk)
    if (rst) phase <= REST;
    else case (phase)
      REST: if (read) phase <= FETCH; else if (write) phase <= STORE;
      FETCH: if (ack) phase <= STORE;
      STORE: if (ack) phase <= DONE;
      DONE: ;
    endcase
endmodule
