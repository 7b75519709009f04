// Right result: a warning that names the word, as the array itself has a word 8.
// expect: warning
// says: `table_of_rows\[row\]` is read at 8
module index_beyond_a_word (input clk, write, input [3:0] row, input [7:0] in, output reg sign);
  reg [7:0] table_of_rows [0:15];
  always @(posedge clk) begin
    if (write) table_of_rows[row] <= in;
    sign <= table_of_rows[row][8];  // BUG
  end
endmodule
