// The search ends a step early, so every root is even.
// expect: warning
module last_step_is_left_out (input clk, rst, start, input [15:0] square, output reg [7:0] result);
  reg [7:0] root;
  reg [2:0] step;
  reg busy, last;
  wire [7:0] trial = root | 8'd1 << step;
  wire [7:0] better = trial * trial <= square ? root | 8'd1 << step : root;
  always @(posedge clk)
    if (rst) {busy, last, step, root} <= 0;
    else if (last) begin
      result <= root;
      last <= 0;
    end else if (busy) begin
      root <= better; // BUG
      step <= step - 3'd1;
      if (step == 1) {busy, last} <= 2'b01; // BUG
    end else if (start) begin
      root <= 0;
      step <= 7;
      busy <= 1;
    end
endmodule
