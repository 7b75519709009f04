// A ring that starts with no token never gets one.
// expect: warning
// says: nothing gives it another to start from
module ring (input clk, rst, step, output reg [3:0] turn);
  always @(posedge clk)
    if (rst) turn <= 0;
    else if (step) turn <= {turn[2:0], turn[3]}; // BUG
endmodule
