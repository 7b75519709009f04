// Right result: a warning. The last transition was meant to lead to REST.
// expect: warning
// at most: 1
// says: only leads back to `SETTLE`
module state_leads_to_itself (input clk, rst, read, write, ack, output reg [1:0] phase);
  localparam REST = 0, FETCH = 1, STORE = 2, SETTLE = 3;
  always @(posedge clk)
    if (rst) phase <= REST;
    else case (phase)
      REST: if (read) phase <= FETCH; else if (write) phase <= STORE;
      FETCH: if (ack) phase <= STORE;
      STORE: if (ack) phase <= SETTLE;
      SETTLE: if (!ack) phase <= SETTLE;  // BUG
    endcase
endmodule
