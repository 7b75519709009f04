// Right result: a note. The child keeps its default, which is not what the designer meant.
// expect: quiet
// says: `delay` has no parameter `STAGSE`
// never says: no parameter `(WIDTH|word_t)`
// needs: slang
module delay #(parameter WIDTH = 1, STAGES = 1, type word_t = logic [WIDTH-1:0]) (input logic clk, input word_t in, output word_t out);
  word_t [STAGES:0] stages;
  assign stages[0] = in;
  always_ff @(posedge clk) stages[STAGES:1] <= stages[STAGES-1:0];
  assign out = stages[STAGES];
endmodule

module misspelt_parameter (input logic clk, input logic [3:0] in, output logic [3:0] out);
  delay #(.WIDTH(4), .STAGSE(3), .word_t(logic [3:0])) late (.*);
endmodule
