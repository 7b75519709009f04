// expect: warning
// at most: 1
// says: `valid` and `ready` wait for each other
module source (input clk, input rst, input has_word, input ready, output reg valid);
  always @(posedge clk)
    if (rst) valid <= 0;
    else valid <= has_word && ready;
endmodule

module sink (input clk, input rst, input has_room, input valid, output reg ready);
  always @(posedge clk)
    if (rst) ready <= 0;
    else if (valid) ready <= has_room;
endmodule

module link (input clk, input rst, input has_word, input has_room, input [7:0] word, output reg [7:0] kept);
  wire valid, ready;
  source from (.clk(clk), .rst(rst), .has_word(has_word), .ready(ready), .valid(valid)); // BUG
  sink to (.clk(clk), .rst(rst), .has_room(has_room), .valid(valid), .ready(ready));
  always @(posedge clk)
    if (rst) kept <= 0;
    else if (valid && ready) kept <= word;
endmodule
