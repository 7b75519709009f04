// Two results of the same operands. Nothing is less than a limit that is smaller, and the shift fills only a part of that gap.
// expect: quiet
module alu (input clk, input [31:0] a, input [31:0] b, output reg [31:0] shifted, output reg is_less);
  always @(posedge clk) begin
    is_less <= $signed(a) < $signed(b);
    shifted <= a << b[4:0];
  end
endmodule
