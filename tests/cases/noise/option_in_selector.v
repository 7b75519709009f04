// Right result: no warning; the rows and the test with the top bit set are for the other value of the option.
// expect: quiet
module option_in_selector #(parameter [0:0] SWAPS = 0) (input clk, input [1:0] size, input [15:0] word, output reg [7:0] part, output reg is_last);
  reg [1:0] held;
  always @(posedge clk) begin
    held <= size;
    is_last <= {SWAPS, held} == 3'b111 || held == 0;
    case ({SWAPS, held})
      3'b010: part <= word[15:8];
      3'b011: part <= word[11:4];
      3'b110: part <= word[7:0];
      default: part <= 0;
    endcase
  end
endmodule
