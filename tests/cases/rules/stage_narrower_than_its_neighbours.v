// The address was widened everywhere but in one stage.
// expect: warning
// says: only 12 of 16 bits get through `decoded`
module pipeline (input clk, input rst, input [15:0] fetched, output reg [15:0] issued);
  reg [11:0] decoded;  // BUG
  always @(posedge clk) begin
    if (rst) decoded <= 0;
    else decoded <= fetched;
    issued <= decoded;
  end
endmodule
