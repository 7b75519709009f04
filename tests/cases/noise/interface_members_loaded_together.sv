// Right result: no warning; one branch gives both channels the same address.
// expect: quiet
// needs: slang
interface split_bus;
  logic [15:0] read_address, write_address;
  modport manager(output read_address, write_address);
endinterface
module interface_members_loaded_together (input clk, start, input [15:0] address, split_bus.manager bus);
  always_ff @(posedge clk)
    if (start) begin
      bus.read_address <= address;
      bus.write_address <= address;
    end
endmodule
