module pulse_stretcher (input clk, input rst_n, input start, output busy);
  reg [2:0] left;
  assign busy = left != 0;
  always @(posedge clk)
    if (!rst_n) left <= 0;
    else if (start) left <= 7;
    else if (busy) left <= left - 1;
endmodule

module inverted_reset (input clk, input rst, input send, output busy, output reg [3:0] requests);
  always @(posedge clk)
    if (rst) requests <= 0;
    else if (send) requests <= requests + 1;
  pulse_stretcher stretcher (.clk(clk), .rst_n(rst), .start(send), .busy(busy)); // bug: left => pulse_stretcher stretcher (.clk(clk), .rst_n(!rst), .start(send), .busy(busy));
endmodule
