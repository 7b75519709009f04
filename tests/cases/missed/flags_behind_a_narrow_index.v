// expect: warning
// says: `valid\[15:8\]` is always 0
module tags (input clk, rst, fill, input [3:0] filled, sought, output hit);
  reg [15:0] valid;
  wire [2:0] index = filled;
  always @(posedge clk)
    if (rst) valid <= 0;
    else if (fill) valid[index] <= 1'b1; // BUG
  assign hit = valid[sought];
endmodule
