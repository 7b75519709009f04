// Right result: nothing. A machine may stop for good in a state that is named for a failure.
// expect: quiet
// never says: never leave
module machine_stops_on_an_error (input clk, rst, read, write, ack, output reg [1:0] phase);
  localparam REST = 0, FETCH = 1, STORE = 2, BusError = 3;
  always @(posedge clk)
    if (rst) phase <= REST;
    else case (phase)
      REST: if (read) phase <= FETCH; else if (write) phase <= STORE;
      FETCH: if (ack) phase <= REST;
      STORE: if (ack) phase <= BusError;
      BusError: ;
    endcase
endmodule
