// The count is unsigned, so it never goes below 0.
// expect: warning
// says: wraps where it would go below 0
module countdown (input clk, rst, output reg expired);
  reg [4:0] left;
  always @(posedge clk)
    if (rst) begin left <= 9; expired <= 0; end
    else if (left < 0) begin left <= 9; expired <= 1; end // BUG
    else begin left <= left - 1'b1; expired <= 0; end
endmodule
