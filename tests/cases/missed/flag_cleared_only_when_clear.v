// The buffer is emptied only when it has room, which is when it is empty.
// expect: warning
// says: once `held` is 1, it stays 1
module slot (input clk, rst, put, taken, output room, output reg held);
  assign room = !held;
  always @(posedge clk)
    if (rst) held <= 0;
    else if (put && room) held <= 1;
    else if (taken && room) held <= 0; // BUG
endmodule
