// Right result: no warning; every index is in range. The parser fails on the first, and takes the next line for a part of it.
// expect: quiet
// needs: slang
module index_that_the_grammar_cannot_read (input [1:0][3:0][3:0] lines, input [1:0][3:0] addresses, output [3:0] word);
  wire [3:0] picked = lines[0][addresses[1][3 -: 2]];
  logic [3:0][31:0] spare [1:0];
  assign word = picked;
endmodule
