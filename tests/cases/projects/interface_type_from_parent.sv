// Right result: no finding; `watcher` reads a field that only the type which its parent gives the interface has.
// expect: quiet
// needs: slang
package request_pkg;
  typedef struct packed { logic [7:0] address; } fetch_t;
  typedef struct packed { logic [7:0] address; logic writes; } access_t;
endpackage
interface request_bus #(parameter type request_t = request_pkg::fetch_t);
  request_t request;
  modport monitor(input request);
endinterface
module watcher (input clk, request_bus.monitor bus, output logic has_written);
  always_ff @(posedge clk) has_written <= bus.request.writes;
endmodule
module interface_type_from_parent (input clk, input request_pkg::access_t access, output has_written);
  request_bus #(.request_t(request_pkg::access_t)) bus ();
  assign bus.request = access;
  watcher watch (.clk, .bus, .has_written);
endmodule
