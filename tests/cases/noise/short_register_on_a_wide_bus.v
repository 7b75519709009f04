// expect: quiet
module registers (input clk, input write, input address, input [31:0] wdata, output reg [31:0] rdata);
  reg [7:0] scratch;
  reg [31:0] base;
  always @(posedge clk) begin
    if (write && address) scratch <= wdata;
    if (write && !address) base <= wdata;
    if (address) rdata <= scratch;
    else rdata <= base;
  end
endmodule
