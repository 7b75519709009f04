// expect: quiet
// The lines are written for any number of stages. With one, nothing is left to shift.
module delays (input clk, input go, input [7:0] tag, output late_go, output [7:0] late_tag);
  localparam STAGES = 1;
  reg [0:0] gos;
  reg [8*STAGES-1:0] tags, next_tags;
  always @* next_tags = tags << 8 | tag;
  always @(posedge clk) begin
    gos <= gos << 1 | go;
    tags <= next_tags;
  end
  assign late_go = gos[0];
  assign late_tag = tags[8*STAGES-1 -: 8];
endmodule
