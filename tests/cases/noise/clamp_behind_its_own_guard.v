// expect: quiet
// says: info\[dead-branch\]
module divider (input clk, input rst, input [7:0] period, output reg [7:0] count, output reg wave);
  always @(posedge clk)
    if (rst) begin
      count <= 0;
      wave <= 0;
    end else if (period == 0) wave <= 1;
    else begin
      if (count == 1) begin
        count <= period == 0 ? 8'd1 : period;
        wave <= !wave;
      end else count <= count - 1;
    end
endmodule
