// Each flag is meant to rise once and stay, although something clears it before that.
// expect: quiet
module start_up (input clk, rst, locked, output reg seen, ready, powered);
  reg [1:0] step;
  reg [2:0] delay = 0;
  always @(posedge clk) if (delay != 7) delay <= delay + 1'b1;
  always @(posedge clk)
    if (delay != 7) powered <= 0;
    else powered <= 1;
  always @(posedge clk)
    if (rst) seen <= 0;
    else if (!seen) begin
      if (locked) seen <= 1;
      else seen <= 0;
    end
  always @(posedge clk)
    if (rst) begin
      step <= 0;
      ready <= 0;
    end else case (step)
      0: begin ready <= 0; if (locked) step <= 1; end
      1: step <= 2;
      2: ready <= 1;
      default: begin ready <= 0; step <= 0; end
    endcase
endmodule
