// expect: reported
// needs: slang
// never says: `words\[address\] <= d` (does|did|holds|held)
// says: if this write were
module calendar (input clk, input write, input [3:0] next, input [7:0] d, output [7:0] q);
  reg [7:0] words [0:15];
  reg [3:0] address;
  reg [1:0] state;
  always @(posedge clk) begin
    state <= state + 1;
    case (state)
      0: begin
        address <= next;
        if (next >= 14) state <= 0;
      end
      default: if (write) words[address] <= d;
    endcase
  end
  assign q = words[next];
endmodule
