// Right result: no warning. A line of 640 pixels is kept in a memory of 1,024 words.
// expect: quiet
// says: line\[1023\]` never changes
module line_in_a_larger_memory (input clk, rst, write, input [7:0] pixel, input [9:0] wanted, output reg [7:0] shown);
  reg [7:0] line [0:1023];
  reg [9:0] x;
  always @(posedge clk) begin
    if (rst) x <= 0;
    else if (write) x <= x == 639 ? 10'd0 : x + 10'd1;
    if (write) line[x] <= pixel;
    shown <= line[wanted];
  end
endmodule
