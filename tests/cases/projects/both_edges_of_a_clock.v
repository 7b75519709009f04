// Right result: a refusal that says what a flip-flop can do.
// expect: reported
// says: a flip-flop has one clock edge
// needs: slang
module both_edges_of_a_clock (input clk, output reg q);
  always @(posedge clk or negedge clk) begin
    if (clk) q <= ~q;
  end
endmodule
