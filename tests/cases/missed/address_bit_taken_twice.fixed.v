module store (input clk, write, input [7:0] to, from, input [31:0] data, output reg [31:0] shown);
  reg [31:0] words [0:255];
  reg [7:0] target;
  always @(posedge clk) begin
    target <= {to[7:4], to[3], to[2:0]};
    if (write) words[target] <= data;
    shown <= words[from];
  end
endmodule
