module ring (input clk, rst, step, output reg [3:0] turn);
  always @(posedge clk)
    if (rst) turn <= 1;
    else if (step) turn <= {turn[2:0], turn[3]};
endmodule
