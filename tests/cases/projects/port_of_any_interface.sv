// Right result: the child is checked with the interface that its parent connects.
// expect: warning
// needs: slang
interface link_if;
  logic valid;
  logic [3:0] code;
  modport sink (input valid, code);
endinterface

module watcher (input clk, input rst, interface link, output logic is_seen);
  always_ff @(posedge clk)
    if (rst || link.valid) is_seen <= 0; // BUG
    else if (link.valid && link.code == 5) is_seen <= 1;
endmodule

module station (input clk, input rst, input valid, input [3:0] code, output is_seen);
  link_if link ();
  assign link.valid = valid;
  assign link.code = code;
  watcher watch (.clk, .rst, .link(link.sink), .is_seen);
endmodule
