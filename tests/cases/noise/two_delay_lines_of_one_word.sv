// expect: quiet
// needs: slang
// Each line shifts itself, but no stage keeps its value, so nothing selects one of the two.
module delays (input clk, input clear, input [15:0] factor, output [15:0] wide, output [11:0] narrow);
  logic [2:0][15:0] wides;
  logic [2:0][11:0] narrows;
  always_ff @(posedge clk)
    if (clear) begin
      wides <= 0;
      narrows <= 0;
    end else begin
      wides <= {factor, wides[2:1]};
      narrows <= {factor[11:0], narrows[2:1]};
    end
  assign wide = wides[0];
  assign narrow = narrows[0];
endmodule
