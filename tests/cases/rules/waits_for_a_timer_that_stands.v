// expect: warning
// at most: 1
// says: `phase` stays at `HOLD` unless `period` is 0 or 1, as `elapsed` never counts there
module strobe (input clk, input rst, input go, input [7:0] period, output active, output hold);
  localparam IDLE = 2'd0, PULSE = 2'd1, HOLD = 2'd2;
  reg [1:0] phase;
  reg [7:0] elapsed;
  wire expired = elapsed == period;
  assign active = phase == PULSE;
  assign hold = phase == HOLD;
  always @(posedge clk)
    if (rst || expired) elapsed <= 0;
    else if (phase == PULSE) elapsed <= elapsed + 1;  // BUG
    else elapsed <= 0;
  always @(posedge clk)
    if (rst) phase <= IDLE;
    else case (phase)
      IDLE: if (go) phase <= PULSE;
      PULSE: if (expired) phase <= HOLD;
      HOLD: if (expired) phase <= IDLE;
    endcase
endmodule
