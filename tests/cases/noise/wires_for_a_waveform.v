// expect: quiet
// The wires show the first words to a viewer, whatever the depth is.
module history #(parameter DEPTH = 2) (input clk, input [7:0] sample, output [7:0] oldest);
  reg [7:0] words [0:DEPTH-1];
  integer i;
  always @(posedge clk) begin
    words[0] <= sample;
    for (i = 1; i < DEPTH; i = i + 1) words[i] <= words[i - 1];
  end
  assign oldest = words[DEPTH-1];
  wire [7:0] word1 = words[1];
  wire [7:0] word2 = words[2];
endmodule
