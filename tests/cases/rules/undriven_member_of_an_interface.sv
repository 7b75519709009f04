// expect: warning
// says: nothing drives `units\[1\].done`
// needs: slang
interface result_if;
  logic done;
endinterface

module collect (input clk, input finished, output logic any);
  result_if units [2] (); // BUG
  assign units[0].done = finished;
  always_ff @(posedge clk) any <= units[0].done || units[1].done;
endmodule
