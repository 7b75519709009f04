// expect: warning
// at most: 1
// says: `address` never reaches 5088 \(16'h13e0\)
module scanner (input clk, input rst, output reg done);
  reg [11:0] address;  // BUG
  always @(posedge clk)
    if (rst) begin
      address <= 0;
      done <= 0;
    end else if (address == 16'h13e0) done <= 1;
    else address <= address + 1;
endmodule
