// Right result: a refusal that names the signal.
// expect: reported
// says: `held` is declared twice
// needs: slang
module declared_twice (input clk, d, output logic q);
  typedef struct packed { logic a, b; } pair_t;
  pair_t pair;
  logic held = 0;
  always_ff @(posedge clk) held <= d;
  logic held = 0;
  always_ff @(posedge clk) {pair, q} <= {pair_t'{a: held, b: d}, pair.a};
endmodule
