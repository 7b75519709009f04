// Right result: no finding; `bus_next_addr` shows the next request early, and is no part of the beat.
// expect: quiet
// never says: broken-handshake
module look_ahead_port (input clk, rst, bus_ready, output reg bus_valid, output reg [3:0] bus_addr, output reg [3:0] bus_next_addr);
  always @(posedge clk)
    if (rst) begin
      bus_valid <= 0;
      bus_addr <= 0;
      bus_next_addr <= 0;
    end else begin
      bus_next_addr <= bus_next_addr + 1'b1;
      if (!bus_valid || bus_ready) begin
        bus_valid <= 1;
        bus_addr <= bus_next_addr;
      end
    end
endmodule
