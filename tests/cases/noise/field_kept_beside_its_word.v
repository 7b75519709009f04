// Right result: no warning. One state keeps a symbol, and its low half as a length.
// expect: quiet
module field_kept_beside_its_word (input clk, rst, found, input [7:0] symbol, output reg [7:0] code, length);
  localparam IDLE = 0, LOOK_UP = 1, EMIT = 2;
  reg [1:0] state;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: state <= LOOK_UP;
      LOOK_UP: if (found) state <= EMIT;
      default: state <= IDLE;
    endcase
  always @(posedge clk)
    if (rst) code <= 0;
    else if (state == LOOK_UP && found) code <= symbol;
  always @(posedge clk)
    if (rst) length <= 0;
    else if (state == LOOK_UP && found) length <= {4'b0, symbol[3:0]};
endmodule
