// expect: warning
// says: `slots\[3\]` never changes
module slots (input clk, rst, put, input [1:0] at, input [7:0] d, output [7:0] q);
  reg [7:0] slots[0:3];
  reg [1:0] next;
  integer i;
  initial for (i = 0; i < 4; i = i + 1) slots[i] = 0;
  always @(posedge clk) begin
    if (rst) next <= 0;
    else if (put) next <= next == 2 ? 0 : next + 1;  // BUG
    if (put) slots[next] <= d;
    else slots[0] <= {slots[0][6:0], slots[0][7] ^ slots[0][5]};
  end
  assign q = slots[at];
endmodule
