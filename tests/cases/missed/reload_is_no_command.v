// Right result: a warning. The arm that reloads the timer does work of its own, but that excuses only a gap in data.
// expect: warning
module reload_is_no_command (input clk, input [4:0] delay, output reg is_waiting = 1);
  reg [4:0] left = 0;
  reg has_expired = 0;
  reg [1:0] rounds = 0;
  always @(posedge clk) begin
    has_expired <= left == 0;
    if (is_waiting) left <= delay;  // BUG
    else if (left != 0) left <= left - 5'd1;
    if (is_waiting && has_expired) begin
      rounds <= rounds + 2'd1;
      if (rounds == 3) is_waiting <= 0;
    end
  end
endmodule
