module line_store (input clk, fill, input [5:0] fill_set, read_set, input [511:0] refill, output reg [511:0] line);
  reg [511:0] lines [0:63];
  always @(posedge clk) begin
    if (fill) lines[fill_set] <= refill;
    line <= lines[read_set];
  end
endmodule
