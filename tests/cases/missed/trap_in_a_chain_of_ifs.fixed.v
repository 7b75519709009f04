module job (input clk, rst, go, ready, ack, output busy, done);
  localparam IDLE = 2'd0, WORK = 2'd1, DONE = 2'd2;
  reg [1:0] state;
  assign busy = state != IDLE;
  assign done = state == DONE;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else if (state == IDLE && go) state <= WORK;
    else if (state == WORK && ready) state <= DONE;
    else if (state == DONE && ack) state <= IDLE;
endmodule
