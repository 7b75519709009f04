// Right result: no warning. The default is a pattern to spot in a waveform, and any width of it will do.
// expect: quiet
module marker_wider_than_its_bus (input [1:0] pick, input [15:0] a, b, output [15:0] out);
  wire [15:0] picked = pick == 1 ? a : pick == 2 ? b : 20'hEEEEE;
  assign out = ~picked;
endmodule
