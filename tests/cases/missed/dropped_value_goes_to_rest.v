// Right result: unreachable-value: `q` can never hold 8'h5a. Going back to rest is no command.
// expect: warning
module dropped_value_goes_to_rest (input clk, rst, write, input [7:0] d, output reg [7:0] q, output busy);
  localparam IDLE = 0, WAIT = 1, DONE = 2;
  reg [1:0] state;
  assign busy = state != IDLE;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else
      case (state)
        IDLE: if (write) state <= WAIT;
        WAIT:
          if (d == 8'h5a) state <= IDLE; // BUG
          else begin
            q <= d;
            state <= DONE;
          end
        default: state <= IDLE;
      endcase
endmodule
