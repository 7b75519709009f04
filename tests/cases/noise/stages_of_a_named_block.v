// expect: quiet
// One enable loads a word and its low field, each into the first stage of an array that the block declares.
module unpack (input clk, input enable, input [15:0] number, output reg [15:0] whole, output reg [9:0] fraction);
  always @(posedge clk)
    if (enable) begin : stages
      reg [15:0] wholes [0:1];
      reg [9:0] fractions [0:1];
      wholes[0] <= number;
      fractions[0] <= number[9:0];
      wholes[1] <= wholes[0];
      fractions[1] <= fractions[0];
      whole <= wholes[1];
      fraction <= fractions[1];
    end
endmodule
