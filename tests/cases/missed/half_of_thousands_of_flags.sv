// expect: reported
// says: `high\[2048\]`.* and 2044 more never change
// at most: 1
// needs: slang
// A write to a concatenation keeps the arrays from being memories, so each word is a register.
module predictor (input clk, write, input [11:0] from, to, input [1:0] count, output logic [1:0] q);
  logic high[4096], low[4096];
  wire [10:0] at = to;
  always_ff @(posedge clk) begin
    if (write) {high[at], low[at]} <= count;
    q <= {high[from], low[from]};
  end
endmodule
