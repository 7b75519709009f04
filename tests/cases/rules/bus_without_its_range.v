// Right result: a warning, as the wire lacks `[7:0]`.
// expect: warning
// says: only 1 of 8 bits gets through `copy`
// at most: 1
module bus_without_its_range (input clk, input [7:0] in, output reg [7:0] out);
  wire copy;  // BUG
  assign copy = in;
  always @(posedge clk) out <= copy;
endmodule
