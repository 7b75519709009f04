// The second half of the header needs a state only on the narrowest bus, which no doubling or halving of the width gives.
// expect: quiet
module state_for_one_width #(parameter WIDTH = 256, DEPTH = 8, LANES = 2, LIMIT = 12) (
  input clk, rst, valid, last,
  input [WIDTH-1:0] beat,
  input [$clog2(DEPTH)-1:0] level,
  input [LANES-1:0] lanes,
  output reg [15:0] length,
  output busy
);
  localparam IDLE = 2'd0, HEADER = 2'd1, BODY = 2'd2;
  reg [1:0] state, state_next;
  assign busy = state != IDLE;

  always @* begin
    state_next = state;
    case (state)
      IDLE:
        if (valid && level < DEPTH - 1 && &lanes && beat[7:0] < LIMIT) begin
          if (WIDTH >= 512) state_next = last ? IDLE : BODY;
          else if (WIDTH >= 128) state_next = BODY;
          else state_next = HEADER;
        end
      HEADER: if (valid) state_next = BODY;
      BODY: if (valid && last) state_next = IDLE;
    endcase
  end

  always @(posedge clk) begin
    state <= rst ? IDLE : state_next;
    if (state == HEADER) length <= beat[15:0];
    else if (state == IDLE) length <= beat[31:16];
  end
endmodule
