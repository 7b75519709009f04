// Right result: nothing. A port that only reads ties off its write side so, and the top bit of a shift to the right is 0 by design.
// expect: quiet
module held_in_an_else_of_its_own (input clk, rst, start, step, output reg write, output reg [7:0] mask);
  always @(posedge clk)
    if (rst) write <= 0;
    else write <= write;
  always @(posedge clk)
    if (rst) mask <= 0;
    else if (start) mask <= 8'h40;
    else if (step) mask <= {1'b0, mask[7:1]};
endmodule
