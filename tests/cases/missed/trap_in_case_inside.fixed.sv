// needs: slang
module task_unit (input logic clk, rst, go, ack, output logic busy);
  enum logic [1:0] {IDLE, WORK, DONE} state;
  assign busy = state != IDLE;
  always_ff @(posedge clk)
    if (rst) state <= IDLE;
    else case (state) inside
      IDLE: if (go) state <= WORK;
      WORK: state <= DONE;
      DONE: if (ack) state <= IDLE;
      default: state <= IDLE;
    endcase
endmodule
