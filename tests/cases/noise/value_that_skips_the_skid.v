// The short beat is only sent when the output is free, so the second register of the skid buffer never holds its mask.
// expect: quiet
module value_that_skips_the_skid(input clk, rst, send, is_short, ready, output shown, output [3:0] shown_keep);
  reg [3:0] mask, keep, spare_keep;
  reg valid, spare_valid;
  assign {shown, shown_keep} = {valid, keep};
  wire is_free = ready || !valid;
  always @* begin
    mask = 4'b0000;
    if (send) mask = 4'b1111;
    if (is_short && !valid) mask = 4'b0111;
  end
  always @(posedge clk) begin
    if (!spare_valid && is_free) keep <= mask;
    else if (spare_valid && ready) keep <= spare_keep;
    if (!spare_valid && !is_free) spare_keep <= mask;
    valid <= !rst && (send || spare_valid || !is_free);
    spare_valid <= !rst && !is_free && (send || spare_valid);
  end
endmodule
