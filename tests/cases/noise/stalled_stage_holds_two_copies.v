// Right result: no warning; one stage of a pipeline keeps the same field of an instruction under two names.
// expect: quiet
module stalled_stage_holds_two_copies (input clk, rst, stall, input [15:0] instruction, output reg [4:0] source, immediate);
  always @(posedge clk)
    if (rst) begin source <= 0; immediate <= 0; end
    else if (stall) begin source <= source; immediate <= immediate; end
    else begin source <= instruction[9:5]; immediate <= instruction[9:5]; end
endmodule
