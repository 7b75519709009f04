// Right result: one warning. `second` has no enable. The open `spare` of `first` is masked off, and does no harm.
// expect: warning
// at most: 1
// says: the input `second.enable` is left open
module stage (input clk, enable, uses_spare, spare, input [7:0] in, output reg [7:0] out);
  always @(posedge clk) if (enable || uses_spare && spare) out <= in;
endmodule

module input_left_open (input clk, enable, input [7:0] in, output [7:0] out);
  wire [7:0] between;
  stage first (.clk(clk), .enable(enable), .uses_spare(1'b0), .spare(), .in(in), .out(between));
  stage second (.clk(clk), .uses_spare(1'b0), .spare(1'b0), .in(between), .out(out));  // BUG
endmodule
