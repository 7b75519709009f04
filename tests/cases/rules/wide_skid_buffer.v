// Right result: the offered word stands still, and that is proved at any width.
// expect: quiet
// never says: undecided
module skid (input clk, input rst, input in_valid, output in_ready, input [255:0] in_data, output out_valid, input out_ready, output [255:0] out_data);
  reg [255:0] first, spare;
  reg has_first, has_spare;
  wire takes = in_valid && in_ready;
  wire moves_on = has_first && !has_spare;
  assign in_ready = !has_first || !has_spare;
  assign out_valid = has_first || has_spare;
  assign out_data = has_spare ? spare : first;
  always @(posedge clk) begin
    if (takes) first <= in_data;
    if (moves_on && !out_ready) spare <= first;
    has_first <= !rst && (takes || has_first && !moves_on);
    has_spare <= !rst && out_valid && !out_ready;
  end
endmodule
