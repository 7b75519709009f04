// Right result: no warning. `in_start` acts without `in_valid`, so a sender can raise it at any time.
// expect: quiet
module start_is_no_part_of_the_beat (
    input clk, rst, in_start, in_valid, in_last, input [7:0] in_data, output in_ready, output reg [7:0] out);
  localparam IDLE = 0, HEAD = 1, BODY = 2;
  reg [1:0] state;
  reg is_empty;
  assign in_ready = state == BODY;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (in_start) begin
        if (in_last && !in_valid) is_empty <= 1;
        else is_empty <= 0;
        state <= HEAD;
      end
      HEAD: if (is_empty) state <= IDLE; else state <= BODY;
      BODY: if (in_valid) begin
        out <= in_data;
        if (in_last) state <= IDLE;
      end
    endcase
endmodule
