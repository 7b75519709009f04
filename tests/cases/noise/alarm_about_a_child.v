// expect: quiet
// says: `state_err` is always 0
module guarded (input clk, input rst, input push, input pop, output has_word, output state_err);
  wire full, empty;
  level slots (.clk(clk), .rst(rst), .push(push), .pop(pop), .full(full), .empty(empty));
  assign has_word = !empty;
  assign state_err = full && empty;
endmodule

module level (input clk, input rst, input push, input pop, output full, output empty);
  reg [1:0] used;
  assign full = used == 3;
  assign empty = used == 0;
  always @(posedge clk)
    if (rst) used <= 0;
    else if (push && !full) used <= used + 1;
    else if (pop && !empty) used <= used - 1;
endmodule
