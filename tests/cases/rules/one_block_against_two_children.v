// The name tells no level here, and the children are in the majority.
// expect: warning
// at most: 1
// says: `owner` is held in reset
module station (input clk, input reset, input [1:0] load, output [1:0] busy, output reg owner);
  entry first (.clk(clk), .reset(reset), .load(load[0]), .busy(busy[0]));
  entry second (.clk(clk), .reset(reset), .load(load[1]), .busy(busy[1]));
  always @(posedge clk)
    if (!reset) owner <= 0;  // BUG
    else owner <= load[1];
endmodule

module entry (input clk, input reset, input load, output reg busy);
  always @(posedge clk)
    if (reset) busy <= 0;
    else busy <= load;
endmodule
