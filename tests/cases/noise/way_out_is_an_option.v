// Right result: nothing. A parameter brings in the way out of SETTLE.
// expect: quiet
// never says: never leave
module way_out_is_an_option #(parameter REPEATS = 0) (input clk, rst, read, write, ack, output reg [1:0] phase);
  localparam REST = 0, FETCH = 1, STORE = 2, SETTLE = 3;
  always @(posedge clk)
    if (rst) phase <= REST;
    else case (phase)
      REST: if (read) phase <= FETCH; else if (write) phase <= STORE;
      FETCH: if (ack) phase <= REST;
      STORE: if (ack) phase <= SETTLE;
      SETTLE: if (REPEATS) phase <= REST;
    endcase
endmodule
