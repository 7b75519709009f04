// Right result: a warning. A read returns to REST, and a write never does.
// expect: warning
// at most: 1
// says: can never leave `SETTLE`
module state_with_no_way_out (input clk, rst, read, write, ack, output reg [1:0] phase);
  localparam REST = 0, FETCH = 1, STORE = 2, SETTLE = 3;
  always @(posedge clk)
    if (rst) phase <= REST;
    else case (phase)
      REST: if (read) phase <= FETCH; else if (write) phase <= STORE;
      FETCH: if (ack) phase <= REST;
      STORE: if (ack) phase <= SETTLE;
      SETTLE: ;  // BUG
    endcase
endmodule
