// Right result: information at most. A line has 20 words, and its buffer is rounded up to 32.
// expect: quiet
module memory_rounded_up (input clk, rst, write, input [7:0] d, input [4:0] at, output reg [7:0] q);
  reg [7:0] line [0:31];
  reg [4:0] count;
  always @(posedge clk) begin
    if (rst) count <= 0;
    else if (write) begin
      line[count] <= d;
      count <= count == 19 ? 0 : count + 1;
    end
    q <= line[at];
  end
endmodule
