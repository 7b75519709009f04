// Right result: no warning. `resume` keeps the next state only when a pause begins, so it is not meant to take every state.
// expect: quiet
module saved_state (input clk, rst, go, output busy);
  localparam REST = 3'd0, OPEN = 3'd1, MOVE = 3'd2, CLOSE = 3'd3, PAUSE = 3'd4;
  reg [2:0] state, next, resume;
  wire pauses = state == OPEN;
  assign busy = state != REST;
  always @* begin
    next = state;
    case (state)
      REST: if (go) next = OPEN;
      OPEN: next = MOVE;
      MOVE: next = CLOSE;
      CLOSE: next = REST;
      PAUSE: next = resume;
    endcase
  end
  always @(posedge clk or posedge rst)
    if (rst) resume <= REST;
    else if (state != PAUSE && pauses) resume <= next;
  always @(posedge clk or posedge rst)
    if (rst) state <= REST;
    else if (pauses) state <= PAUSE;
    else state <= next;
endmodule
