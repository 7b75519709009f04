// Right result: information at most. `[0:256]` declares a word that no address reaches, and nothing is lost with it.
// expect: quiet
module one_word_too_many (input clk, write, input [7:0] at, d, output reg [7:0] q);
  reg [7:0] words [0:256];
  always @(posedge clk) begin
    if (write) words[at] <= d;
    q <= words[at];
  end
endmodule
