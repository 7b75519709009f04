// Right result: no warning. `line` never holds a carriage return, as that ends the line and raises `done`.
// expect: quiet
module line_end_is_a_command (input clk, rst, got, input [7:0] char, input [1:0] at, output [7:0] q, output reg done);
  reg [7:0] line [0:3];
  reg [1:0] length;
  assign q = line[at];
  always @(posedge clk)
    if (rst) begin
      length <= 0;
      done <= 0;
    end else begin
      done <= 0;
      if (got && char == 8'h0d) begin
        length <= 0;
        done <= 1;
      end else if (got) begin
        line[length] <= char;
        length <= length + 1;
      end
    end
endmodule
