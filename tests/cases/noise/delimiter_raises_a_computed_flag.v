// Right result: no warning. The delimiter is never stored, as it is what `frame_ends` reports.
// expect: quiet
module delimiter_raises_a_computed_flag (input clk, got, input [7:0] d, output reg [7:0] payload, output reg frame_ends);
  always @(posedge clk) begin
    frame_ends <= got && d == 8'h7e;
    if (got && d != 8'h7e) payload <= d;
  end
endmodule
