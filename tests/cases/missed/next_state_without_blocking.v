// The next state is worked out with `<=`, in a block that has no clock. It is no register for that.
// expect: warning
// at most: 1
// says: `ASK` is decoded here, but never assigned
// says: this names no next state
module poller (input clk, rst, go, granted, done, output reg asks);
  localparam IDLE = 2'd0, WORK = 2'd1, ASK = 2'd2, REST = 2'd3;
  reg [1:0] state, next;
  always @(state or go or granted or done) begin
    next <= state;
    asks <= state == ASK;
    case (state)
      IDLE: if (go) next <= IDLE; // BUG
      WORK: if (done) next <= REST;
      REST: next <= IDLE;
      ASK: if (granted) next <= WORK;
    endcase
  end
  always @(posedge clk)
    if (rst) state <= IDLE;
    else state <= next;
endmodule
