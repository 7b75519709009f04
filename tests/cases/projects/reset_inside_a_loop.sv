// Right result: no warning. Each `if` tests the asynchronous reset, though none is the only statement of its block.
// expect: quiet
// never says: may change at any moment|read_verilog
// needs: slang
module reset_inside_a_loop (input logic clk, rst, shift, input logic [1:0] in, output logic [1:0] out, output logic a, b);
  typedef struct packed {logic high, low;} pair_t;
  localparam pair_t REST = '{high: 0, low: 1};
  pair_t [2:0] history;
  always_ff @(posedge clk or posedge rst) begin
    for (int i = 0; i < 3; i++) begin
      if (rst) history[i] <= REST;
      else if (shift) history[i] <= i == 0 ? in : history[(i + 2) % 3];
    end
  end
  always_ff @(posedge clk or posedge rst) begin
    if (rst) a <= 0;
    else a <= !a;
    if (rst) b <= 1;
    else if (shift) b <= a;
  end
  assign out = history[2];
endmodule
