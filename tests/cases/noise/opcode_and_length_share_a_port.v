// expect: quiet
module bridge (input clk, input rst, input valid, input [7:0] data, input sent, output busy);
  localparam IDLE = 0, LENGTH = 1, SEND = 2;
  reg [1:0] state;
  reg [7:0] left;
  assign busy = state == SEND;
  always @(posedge clk)
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (valid && data == 1) state <= LENGTH;
      LENGTH: if (valid) state <= SEND;
      SEND: if (left == 0) state <= IDLE;
    endcase
  always @(posedge clk)
    if (state == LENGTH) left <= data;
    else if (state == SEND && sent) left <= left - 1;
endmodule
