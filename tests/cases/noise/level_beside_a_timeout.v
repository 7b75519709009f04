// expect: quiet
module slicer (input clk, input [7:0] sample, output reg is_high = 0);
  reg [5:0] low_for = 0;
  always @(posedge clk) begin
    if (&sample) is_high <= 1;
    else if (~|sample) is_high <= 0;
    if (is_high) low_for <= 0;
    else if (low_for == 63) begin
      low_for <= 0;
      is_high <= 1;
    end else low_for <= low_for + 1;
  end
endmodule
