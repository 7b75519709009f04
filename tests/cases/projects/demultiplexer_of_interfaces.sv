// expect: warning
// at most: 1
// needs: slang
interface lane_if;
  logic valid;
  logic [7:0] data;
  modport source(output valid, data);
endinterface

module demux #(parameter int LANES = 2, localparam int LAST = LANES - 1) (
  input clk, input pick, input [7:0] d, lane_if.source lanes[LAST:0]
);
  logic [7:0] held;
  always_ff @(posedge clk) if (d != 8'h4e) held <= d;  // BUG
  always_comb begin
    lanes[0].data = 0;
    lanes[LAST].data = 0;
    if (pick) lanes[LAST].data = held;
    else lanes[0].data = held;
    lanes[0].valid = !pick;
    lanes[LAST].valid = pick;
  end
endmodule
