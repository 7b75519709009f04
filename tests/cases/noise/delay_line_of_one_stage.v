// expect: quiet
// The lines are written for any number of stages. With one, nothing is left to shift.
module delays (input clk, input go, input [7:0] tag, input [3:0] code, output [3:0] late_code, output late_go, output [7:0] late_tag);
  localparam STAGES = 1;
  reg [0:0] gos;
  reg [8*STAGES-1:0] tags, next_tags;
  always @* next_tags = tags << 8 | tag;
  always @(posedge clk) begin
    gos <= gos << 1 | go;
    tags <= next_tags;
  end
  reg [4*STAGES-1:0] codes;
  always @(posedge clk) codes <= {codes, code};
  assign late_code = codes;
  assign late_go = gos[0];
  assign late_tag = tags[8*STAGES-1 -: 8];
endmodule
