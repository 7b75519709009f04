// The last assignment switches a feature off, if a parameter or a macro says so.
// expect: quiet
module options #(parameter HAS_ALARM = 0) (input clk, rst, fault, hit, output reg alarm, traced);
  always @(posedge clk) begin
    if (fault) alarm <= 1;
    if (rst) alarm <= 0;
    if (!HAS_ALARM) alarm <= 0;
  end
  always @(posedge clk) begin
    if (hit) traced <= 1;
    if (rst) traced <= 0;
`ifndef TRACE
    traced <= 0;
`endif
  end
endmodule
