module slot (input clk, rst, put, taken, output room, output reg held);
  assign room = !held;
  always @(posedge clk)
    if (rst) held <= 0;
    else if (put && room) held <= 1;
    else if (taken) held <= 0;
endmodule
