// Register 0 is never written, so the first bit of a status that a loop makes never moves.
// expect: quiet
module first_register_is_never_busy(
  input logic clk, rst, issues, retires,
  input logic [1:0] issued, retired,
  output logic [3:0] is_free
);
  logic [1:0] pending [4];
  always @(posedge clk) pending[0] <= '0;
  for (genvar i = 1; i < 4; i++) begin : count
    always @(posedge clk)
      if (rst) pending[i] <= '0;
      else pending[i] <= pending[i] + (issues && issued == i) - (retires && retired == i);
  end
  for (genvar i = 0; i < 4; i++) begin : show
    assign is_free[i] = pending[i] == '0;
  end
endmodule
