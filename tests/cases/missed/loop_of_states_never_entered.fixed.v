module burst (input clk, rst, go, ready, last, output sending);
  localparam IDLE = 3'd0, ASK = 3'd1, SEND = 3'd2, GAP = 3'd3, DONE = 3'd4;
  reg [2:0] state, next;
  assign sending = state == SEND;
  always @*
    case (state)
      IDLE: next = go ? ASK : IDLE;
      ASK: next = ready ? SEND : ASK;
      SEND: next = ready ? GAP : SEND;
      GAP: next = last ? DONE : SEND;
      default: next = IDLE;
    endcase
  always @(posedge clk)
    if (rst) state <= IDLE;
    else state <= next;
endmodule
