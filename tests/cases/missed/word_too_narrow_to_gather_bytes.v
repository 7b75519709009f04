// expect: warning
module gather (input clk, input take, input [7:0] data, output [15:0] result);
  reg [7:0] word;
  always @(posedge clk)
    if (take) word <= word << 8 | data; // BUG
  assign result = word;
endmodule
