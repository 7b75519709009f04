// expect: no warning
// never says: 1 complete
// needs: slang
// says: :\d+:\d+: Yosys cannot read a variable that is not made of a fixed number of bits
// The `if` tests a queue and sets a signal, so neither can be left out.
module repeats (input clk, input [7:0] d, output logic is_repeat = 0);
  logic [7:0] history[$];
  always @(posedge clk) begin
    if (history.size() > 0 && history[0] == d) is_repeat <= 1;
    history.push_front(d);
  end
endmodule
