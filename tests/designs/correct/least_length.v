// A length is raised to 4. Only the reset gives less.
module least_length(input clk, rst, input [11:0] wanted, output reg [11:0] length);
  always @(posedge clk)
    if (rst) length <= 0;
    else length <= wanted < 12'd4 ? 12'd4 : wanted;
endmodule
