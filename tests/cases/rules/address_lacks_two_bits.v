// expect: warning
// says: `words\[64\]` to `words\[255\]` never change
module ram (input clk, input write, input [7:0] address, input [15:0] data, output [15:0] word);
  reg [15:0] words [0:255];
  always @(posedge clk)
    if (write) words[address[7:2]] <= data; // BUG
  assign word = words[address];
endmodule
