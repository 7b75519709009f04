// The word is none of those that the model holds at fixed addresses.
// expect: warning
// says: `words\[77\]` never changes
module store (input clk, write, input [7:0] to, from, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:199];
  always @(posedge clk) begin
    if (write && to != 8'd77) words[to] <= data; // BUG
    shown <= words[from];
  end
endmodule
