module settle (input clk, input rst, input change, input [5:0] delay, output reg settling);
  reg [5:0] left;
  reg ran_out;
  always @(posedge clk) begin
    ran_out <= left == 1;
    if (rst) left <= 0;
    else if (change) left <= delay;
    else if (left != 0) left <= left - 1;
    if (rst) settling <= 0;
    else settling <= change || settling && !ran_out;
  end
endmodule
