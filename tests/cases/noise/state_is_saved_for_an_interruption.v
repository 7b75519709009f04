// expect: quiet
module fetcher (input clk, input rst, input sprite, input on, output reg [2:0] state);
  localparam IDLE = 0, TILE = 1, PUSH = 2, SPRITE = 3, PLOT = 4;
  reg [2:0] next, saved;
  always @* case (state)
    IDLE: next = on ? TILE : IDLE;
    TILE: next = on ? PUSH : IDLE;
    PUSH: next = on ? TILE : IDLE;
    SPRITE: next = on ? PLOT : IDLE;
    PLOT: next = on ? saved : IDLE;
    default: next = IDLE;
  endcase
  always @(posedge clk)
    if (rst) begin
      state <= IDLE;
      saved <= IDLE;
    end else if (sprite) begin
      if (state == SPRITE) state <= next;
      else if (state == PLOT) state <= SPRITE;
      else begin
        saved <= next;
        state <= SPRITE;
      end
    end else state <= next;
endmodule
