// Right result: both rails have their levels, and only the port can be anything.
// expect: quiet
// args: --all supply_nets.sv
// says: `is_beyond` is always 0
// never says: read_verilog|nothing drives|`is_on` is always
// needs: slang
module rails (input clk, input supply1 power, input [3:0] wanted, output logic is_beyond, output logic is_on);
  supply1 [3:0] high;
  supply0 low;
  always_ff @(posedge clk) begin
    if (wanted > high || low) is_beyond <= 1;
    is_on <= power && wanted == high;
  end
endmodule
