// Right result: no warning. With more units the mask lets the low field through; the high one is for very many.
// expect: quiet
// needs: slang
module mask_over_two_fields #(parameter int UNITS = 1) (input logic clk, rst, write, input logic [16:0] data, output logic [16:0] shown);
  typedef struct packed { logic [7:0] low; logic [7:0] high; logic on; } choice_t;
  choice_t choice_q, choice_d;
  assign shown = choice_q;
  always_comb begin
    choice_d = choice_q;
    if (write) choice_d = data;
    {choice_d.high, choice_d.low} &= 2 ** $clog2(UNITS) - 1;
  end
  always_ff @(posedge clk) choice_q <= rst ? '0 : choice_d;
endmodule
