// Right result: unreachable-value: `q` can never hold 8'h5a. It starts a state, but only the one that all data starts.
// expect: warning
module dropped_value_is_acknowledged (input clk, rst, write, input [7:0] d, output reg [7:0] q, output ack);
  localparam IDLE = 0, SETTLE = 1, ACK = 2;
  reg [1:0] state;
  assign ack = state == ACK;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else
      case (state)
        IDLE:
          if (write && d == 8'h5a) state <= SETTLE; // BUG
          else if (write) begin
            q <= d;
            state <= SETTLE;
          end
        SETTLE: state <= ACK;
        default: state <= IDLE;
      endcase
endmodule
