// expect: warning
// at most: 1
// needs: slang
// says: 3 modules: 3 complete
interface beat_if;
  logic valid, ready;
  logic [7:0] data;
  modport sink(input valid, data, output ready);
endinterface

module store (input clk, beat_if.sink beat, output logic [7:0] q);
  assign beat.ready = 1;
  always_ff @(posedge clk) if (beat.valid && beat.data != 8'h92) q <= beat.data;  // BUG
endmodule

module shell (input clk, beat_if beat, output [7:0] q, output is_busy);
  store u (.clk, .beat(beat), .q);
  assign is_busy = beat.valid;
endmodule

module outer (input clk, beat_if port, output [7:0] q, output is_busy);
  shell u (.clk, .beat(port), .q, .is_busy);
endmodule
