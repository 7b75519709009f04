// Right result: nothing. The `else` lists all registers, also that of a field which is not implemented.
// expect: quiet
module every_register_is_held_in_the_else (input clk, rst, write, in, output [2:0] status);
  reg enable, user, mode;
  assign status = {mode, user, enable};
  always @(posedge clk)
    if (rst) {mode, user, enable} <= 0;
    else if (write) enable <= in;
    else begin
      enable <= enable;
      user <= user;
      mode <= 1;
    end
endmodule
