// expect: warning
// at most: 1
// `CRC` no longer elaborates. The other options still explain their idle flags.
module decoder #(
  parameter CRC = 0, ADD = 0, SUB = 0, MUL = 0, DIV = 0, SHIFT = 0, ROTATE = 0
) (input clk, input valid, input [3:0] code, output reg is_crc, is_add, is_sub, is_mul, is_div, is_shift, is_rotate);
  generate
    if (CRC) begin : with_crc
      wire [3:0] folded = code ^ POLYNOMIAL;
    end
  endgenerate
  always @(posedge clk) if (valid) begin
    is_crc <= code == 1 && CRC && ADD;  // BUG
    is_add <= code == 2 && ADD;
    is_sub <= code == 3 && SUB;
    is_mul <= code == 4 && MUL;
    is_div <= code == 5 && DIV;
    is_shift <= code == 6 && SHIFT;
    is_rotate <= code == 7 && ROTATE;
  end
endmodule
