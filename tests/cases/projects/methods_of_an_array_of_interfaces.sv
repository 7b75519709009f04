// expect: warning
// at most: 1
// needs: slang
// says: 2 modules: 2 complete
// never says: endmodule
interface lane_if #(parameter W = 8);
  typedef logic [W-1:0] word_t;
  word_t data;
  logic valid;
  function automatic word_t payload();
    return valid ? data : '0;
  endfunction
  modport sink(input data, valid, import payload);
endinterface

module merge #(parameter LANES = 2) (input clk, input take, lane_if.sink lanes[LANES:1], output logic [7:0] kept, sum);
  logic [7:0] each[LANES:1];
  for (genvar k = 1; k <= LANES; k++) begin : lane
    assign each[k] = lanes[k].payload();
  end
  assign sum = each[1] + each[LANES];
  always_ff @(posedge clk)
    if (take && lanes[2].payload() != 8'h5a) kept <= lanes[2].payload();  // BUG
endmodule

module board (input clk, take, input [1:0] valid, input [7:0] a, b, output [7:0] kept, sum);
  lane_if lanes[2:1] ();
  assign {lanes[1].data, lanes[2].data, lanes[1].valid, lanes[2].valid} = {a, b, valid};
  merge u (.*);
endmodule
