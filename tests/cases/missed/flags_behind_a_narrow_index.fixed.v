module tags (input clk, rst, fill, input [3:0] filled, sought, output hit);
  reg [15:0] valid;
  wire [3:0] index = filled;
  always @(posedge clk)
    if (rst) valid <= 0;
    else if (fill) valid[index] <= 1'b1;
  assign hit = valid[sought];
endmodule
