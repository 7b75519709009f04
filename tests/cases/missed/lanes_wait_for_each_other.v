// expect: warning
// says: `from.valid` and `ready` wait for each other
module source (input clk, input rst, input ready, output reg valid);
  always @(posedge clk) valid <= !rst && ready;
endmodule

module sink (input clk, input rst, input has_room, input valid, output reg ready);
  always @(posedge clk) ready <= !rst && has_room && valid;
endmodule

module link (input clk, input rst, input has_room, input other, output [1:0] valids);
  wire ready;
  assign valids[1] = other;
  source from (.clk(clk), .rst(rst), .ready(ready), .valid(valids[0])); // BUG
  sink to (.clk(clk), .rst(rst), .has_room(has_room), .valid(valids[0]), .ready(ready));
endmodule
