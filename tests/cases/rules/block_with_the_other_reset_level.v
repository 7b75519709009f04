// The last block was copied from a module whose reset is active high. It has the most registers, but the name says who is right.
// expect: warning
// at most: 1
// says: `peak` is held in reset
module meter (input clk, input rst_n, input [7:0] sample, output reg [7:0] last, output reg [7:0] sum, output reg [7:0] peak, output reg is_zero);
  always @(posedge clk)
    if (!rst_n) last <= 0;
    else last <= sample;
  always @(posedge clk)
    if (rst_n) begin  // BUG
      sum <= 0;
      peak <= 0;
      is_zero <= 0;
    end else begin
      sum <= sum + sample;
      if (sample > peak) peak <= sample;
      is_zero <= sample == 0;
    end
endmodule
