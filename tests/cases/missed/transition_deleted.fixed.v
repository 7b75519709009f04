module sender (input clk, rst, go, tick, last, output reg line, output busy);
  localparam IDLE = 2'd0, START = 2'd1, SEND = 2'd2, STOP = 2'd3;
  reg [1:0] state, next;
  assign busy = state != IDLE;
  always @* begin
    next = state;
    line = 1;
    case (state)
      IDLE: if (go) next = START;
      START: begin line = 0; if (tick) next = SEND; end
      SEND: begin
        line = tick;
        if (last) next = STOP;
      end
      STOP: if (tick) next = IDLE;
    endcase
  end
  always @(posedge clk)
    if (rst) state <= IDLE;
    else state <= next;
endmodule
