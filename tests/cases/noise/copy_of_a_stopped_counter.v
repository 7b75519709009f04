// Right result: no warning. `column` stops at its limit, and `address` copies it only until then.
// expect: quiet
module copy_of_a_stopped_counter (input clk, line_start, step, output reg [5:0] address);
  reg [5:0] column;
  always @(posedge clk)
    if (line_start) column <= 0;
    else if (step && ~&column) begin
      address <= column;
      column <= column + 1'd1;
    end
endmodule
