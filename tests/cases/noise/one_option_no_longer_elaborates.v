// A core with many options, one of which has rotted. The others still explain the flags that they switch off.
// expect: quiet
module core #(
  parameter TIMERS = 0, parameter WIDE_TIMERS = 0, parameter TRAPS = 0, parameter SHADOWS = 0, parameter SHORT = 0,
  parameter HINTS = 0, parameter FENCES = 0, parameter ATOMICS = 0, parameter DIVIDER = 0, parameter CHECKED = 1, parameter DEPTH = 4
) (input clk, input rst, input [7:0] word, output reg [5:0] seen, output reg [DEPTH-1:0] count);
  reg is_timer, is_shadow, is_short, is_hint, is_fence, is_atomic, is_waiting;
  wire is_done;
  generate if (DIVIDER) begin : with_divider
    assign is_done = divider.done;
  end else begin : without_divider
    assign is_done = word[7];
  end endgenerate
  always @(posedge clk) begin
    is_waiting <= rst || CHECKED && !is_done && !count[0];
    count <= rst ? 0 : count + 1;
    if (!is_waiting) begin
      is_timer  <= word == 1 && TIMERS && WIDE_TIMERS;
      is_shadow <= word == 2 && TRAPS && SHADOWS;
      is_short  <= word == 3 && SHORT && TRAPS;
      is_hint   <= word == 4 && HINTS && SHORT;
      is_fence  <= word == 5 && FENCES && HINTS;
      is_atomic <= word == 6 && ATOMICS && FENCES;
    end
    seen <= {is_timer, is_shadow, is_short, is_hint, is_fence, is_atomic};
  end
endmodule
