// Right result: stuck-register: `words[9]` never changes, as the pointer wraps one early. Ten words have none to spare.
// expect: warning
module last_of_ten_words (input clk, rst, write, input [7:0] d, input [3:0] at, output [7:0] q);
  reg [7:0] words [0:9];
  reg [3:0] next;
  assign q = at < 10 ? words[at] : 0;
  always @(posedge clk)
    if (rst) next <= 0;
    else if (write) begin
      words[next] <= d;
      next <= next == 8 ? 0 : next + 1; // BUG
    end
endmodule
