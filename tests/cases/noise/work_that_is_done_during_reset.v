// Each of these works only while the reset lasts, and is meant to.
// expect: quiet
module starter (input clk, input rst_n, input [3:0] pins, input [7:0] data, input busy, output reg [3:0] straps,
                output reg [3:0] wipe_address, output reg [2:0] filtered, output reg aborts, output reg [7:0] word);
  always @(posedge clk) if (!rst_n) word <= 0; else word <= data;
  always @(posedge clk) if (!rst_n) straps <= pins;
  always @(posedge clk) if (rst_n) wipe_address <= 0; else wipe_address <= wipe_address + 1;
  always @(posedge clk) if (rst_n) filtered <= 0; else filtered <= {filtered[1:0], 1'b1};
  always @(posedge clk) aborts <= !rst_n && busy;
endmodule
