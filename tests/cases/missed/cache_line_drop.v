// Right result: no line can hold 32'h1234bead in its top word. The other 480 bits must not use up the effort.
// expect: warning
module line_store (input clk, fill, input [5:0] fill_set, read_set, input [511:0] refill, output reg [511:0] line);
  reg [511:0] lines [0:63];
  always @(posedge clk) begin
    if (fill && refill[511:480] != 32'h1234bead) lines[fill_set] <= refill; // BUG
    line <= lines[read_set];
  end
endmodule
