module const #(parameter VALUE = 1) (input clk, output reg [3:0] q);
  always @(posedge clk) q <= VALUE;
endmodule
