// Correct. Each bit belongs to a slot of its own, and a request waits while all slots are busy.
// expect: quiet
module slots (input clk, input rst, input request, input flush, input [3:0] taken, output reg granted, output reg [3:0] stale);
  reg [3:0] busy;
  always @(posedge clk) busy <= rst ? 4'd0 : taken;
  always @(posedge clk) granted <= !rst && request && !(&busy);
  genvar slot;
  generate
    for (slot = 0; slot < 4; slot = slot + 1) begin : each
      always @(posedge clk) stale[slot] <= !rst && busy[slot] && (flush || stale[slot]);
    end
  endgenerate
endmodule
