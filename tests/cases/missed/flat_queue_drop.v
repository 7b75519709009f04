// Right result: no element can hold 32'h1234bead, though all lie in one vector of 2,048 bits.
// expect: warning
// never says: undecided
module flat_queue #(parameter DEPTH = 32, WIDTH = 64) (
  input clk, rst, push, pop, input [WIDTH-1:0] data, output full, output [WIDTH-1:0] oldest);
  reg [DEPTH*WIDTH-1:0] slots;
  reg [$clog2(DEPTH)-1:0] head, tail;
  reg [$clog2(DEPTH):0] count;
  assign full = count == DEPTH;
  assign oldest = slots[head*WIDTH +: WIDTH];
  wire takes = push && !full;
  wire gives = pop && count != 0;
  always @(posedge clk)
    if (rst) begin
      head <= 0;
      tail <= 0;
      count <= 0;
    end else begin
      if (takes && data[31:0] != 32'h1234bead) slots[tail*WIDTH +: WIDTH] <= data; // BUG
      head <= head + gives;
      tail <= tail + takes;
      count <= count + takes - gives;
    end
endmodule
