// expect: quiet
// Register 0 is never waited for.
module scoreboard (input clk, input rst, input issue, input [3:0] target, input retire, input [3:0] done, input [3:0] source, output waits);
  reg [15:0] is_busy;
  genvar i;
  generate for (i = 0; i < 16; i = i + 1) begin : each
    always @(posedge clk)
      if (rst) is_busy[i] <= 0;
      else is_busy[i] <= issue && target == i ? (target == 0 ? 1'b0 : 1'b1) : retire && done == i ? 1'b0 : is_busy[i];
  end endgenerate
  assign waits = is_busy[source];
endmodule
