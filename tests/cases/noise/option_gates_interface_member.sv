// Right result: no warning; a parameter switches off a member of an interface, as it may any output.
// expect: quiet
// needs: slang
interface store_bus;
  logic push, full, retry;
  modport writer(output push, retry, input full);
endinterface
module option_gates_interface_member #(parameter bit HAS_CACHE = 0) (input clk, request, store_bus.writer bus);
  assign bus.push = HAS_CACHE & (request & ~bus.full);
  always_ff @(posedge clk) bus.retry <= HAS_CACHE && request && bus.full;
endmodule
