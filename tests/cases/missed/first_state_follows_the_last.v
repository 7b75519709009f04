// The idle state is the last arm, and its transition has the wrong target.
// expect: warning
// at most: 1
module stepper (input clk, rst, go, ready, output reg [1:0] phase, output done);
  localparam IDLE = 2'd0, LOAD = 2'd1, RUN = 2'd2, FINISH = 2'd3;
  reg [1:0] state;
  assign done = state == FINISH;
  always @(posedge clk) begin
    case (state)
      LOAD: begin
        phase <= 1;
        if (ready) state <= RUN;
      end
      RUN: begin
        phase <= 2;
        if (ready) state <= FINISH;
      end
      FINISH: state <= IDLE;
      default: if (go) state <= RUN; // BUG
    endcase
    if (rst) state <= IDLE;
  end
endmodule
