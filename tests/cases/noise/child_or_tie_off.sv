// A struct of options leaves out the child, and its output is tied off in its place.
// expect: quiet
// needs: slang
package child_or_tie_off_pkg;
  typedef struct packed { logic has_table; int size; logic [255:0] regions; } options_t;
endpackage

module lookup(input logic [7:0] address, output logic misses);
  assign misses = address > 8'd200;
endmodule

module child_or_tie_off import child_or_tie_off_pkg::*; #(parameter options_t OPTIONS = '{1'b0, 8, 256'd8}) (
  input logic [OPTIONS.size-1:0] address,
  input logic fetches,
  output logic fetch_fault
);
  logic misses;
  if (OPTIONS.has_table) begin : with_table
    lookup table_ (.address(address), .misses(misses));
  end else begin : without_table
    assign misses = 1'b0;
  end
  assign fetch_fault = misses & fetches;
endmodule
