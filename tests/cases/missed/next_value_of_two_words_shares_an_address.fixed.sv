module next_value_of_two_words_shares_an_address (input clk, write, address, input [7:0] data, output [15:0] out);
  logic [7:0] words [2], next [2];
  always_comb begin
    next = words;
    for (int i = 0; i < 2; i++)
      if (write && address == i) next[i] = data;
  end
  always_ff @(posedge clk) words <= next;
  assign out = {words[0], words[1]};
endmodule
