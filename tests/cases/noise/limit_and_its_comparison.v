// expect: quiet
// No reading is below a limit of 0, so the lower limit is never -8 while the flag says that one is.
module monitor (input clk, input [11:0] reading, input [11:0] upper, output reg [11:0] lower, output reg is_below);
  always @(posedge clk) begin
    lower <= upper - 12'd8;
    is_below <= reading < upper;
  end
endmodule
