// Right result: no warning. The lowest bit of the root goes straight to the result.
// expect: quiet
// says: root\[0\]` is always 0
module last_step_bypasses_the_register (input clk, rst, start, input [15:0] square, output reg [7:0] result);
  reg [7:0] root;
  reg [2:0] step;
  reg busy, last;
  wire [7:0] trial = root | 8'd1 << step;
  wire [7:0] better = trial * trial <= square ? root | 8'd1 << step : root;
  always @(posedge clk)
    if (rst) {busy, last, step, root} <= 0;
    else if (last) begin
      result <= better;
      last <= 0;
    end else if (busy) begin
      root <= better;
      step <= step - 3'd1;
      if (step == 1) {busy, last} <= 2'b01;
    end else if (start) begin
      root <= 0;
      step <= 7;
      busy <= 1;
    end
endmodule
