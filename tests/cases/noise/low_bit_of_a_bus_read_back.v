// Right result: no warning. Each flag takes the low bit of a word, is used as one bit, and can be read back.
// expect: quiet
module low_bit_of_a_bus_read_back (input clk, write, pick, input [7:0] in, output reg [7:0] out, output reg tick);
  reg [7:0] control;
  reg is_armed;
  wire is_on = control;
  always @(posedge clk) begin
    if (write) control <= in;
    if (write) is_armed <= in;
    if (is_on) tick <= !tick;
    if (pick) out <= is_on;
    else out <= is_armed;
  end
endmodule
