// Right result: no warning. Each word of the array takes the same stamp in every cycle, beside data of its own.
// expect: quiet
module stamps_without_address (input clk, input [7:0] stamp, a, b, c, input [1:0] pick, output [15:0] q);
  reg [15:0] events [2:0];
  always @(posedge clk) begin
    events[0] <= {a, stamp};
    events[1] <= {b, stamp};
    events[2] <= {c, stamp};
  end
  assign q = pick == 0 ? events[0] : pick == 1 ? events[1] : events[2];
endmodule
