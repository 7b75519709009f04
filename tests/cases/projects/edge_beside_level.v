// Right result: a refusal that says what to write.
// expect: reported
// says: write `posedge` or `negedge`
// needs: slang
module edge_beside_level (input clk, rst, d, output reg q);
  always @(posedge clk or rst)
    if (rst) q <= 0;
    else q <= d;
endmodule
