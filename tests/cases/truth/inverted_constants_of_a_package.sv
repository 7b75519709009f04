// expect: quiet
// needs: slang
package masks;
  localparam [7:0] ALL = ~1'b0;
  localparam MOST = ~4'd1;
  localparam ONE = '1;
endpackage

module picker (input clk, input [1:0] what, output logic [15:0] y);
  always_ff @(posedge clk)
    if (what == 0) y <= masks::ALL + 3;
    else if (what == 1) y <= masks::MOST + 4;
    else if (what == 2) y <= masks::ONE + 1;
    else y <= 77;
endmodule
