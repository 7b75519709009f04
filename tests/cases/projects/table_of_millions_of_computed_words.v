// expect: quiet
// needs: slang
// says: the loop that fills `words` in `flash` is too long to run
module flash (input clk, input [21:0] address, output reg is_marker);
  reg [7:0] words[0:4*1024*1024-1];
  integer i;
  initial for (i = 0; i < 4 * 1024 * 1024; i = i + 1) words[i] = i * 7;
  always @(posedge clk) begin
    is_marker <= 0;
    if (words[address] == 8'h21) is_marker <= 1;
  end
endmodule
