// expect: quiet
// `rx_ready` says that a whole packet has come. The sender does not wait for it.
module mailbox (input clk, input rst, input rx_valid, input rx_last, input taken, output rx_ready, output reg [7:0] length);
  reg has_packet;
  always @(posedge clk or posedge rst)
    if (rst) has_packet <= 0;
    else if (taken) has_packet <= 0;
    else if (rx_valid && rx_last) has_packet <= 1;
  always @(posedge clk or posedge rst)
    if (rst) length <= 0;
    else if (taken) length <= 0;
    else if (rx_valid) length <= length + 1;
  assign rx_ready = has_packet;
endmodule
