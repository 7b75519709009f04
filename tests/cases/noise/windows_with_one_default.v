// expect: quiet
// Every window has the same default, so the last hides the others until an instance sets them apart.
module decoder #(
  parameter [15:0] MASK = 16'hff00,
  parameter [15:0] BASE0 = 0,
  parameter [15:0] BASE1 = 0,
  parameter [15:0] BASE2 = 0,
  parameter [15:0] BASE3 = 0,
  parameter [15:0] BASE4 = 0,
  parameter [15:0] BASE5 = 0,
  parameter [15:0] BASE6 = 0,
  parameter [15:0] BASE7 = 0,
  parameter [15:0] BASE8 = 0
) (input strobe, input [15:0] address, output reg to0, to1, to2, to3, to4, to5, to6, to7, to8);
  reg [3:0] window;
  always @* begin
    window = 15;
    if ((address & MASK) == BASE0) window = 0;
    if ((address & MASK) == BASE1) window = 1;
    if ((address & MASK) == BASE2) window = 2;
    if ((address & MASK) == BASE3) window = 3;
    if ((address & MASK) == BASE4) window = 4;
    if ((address & MASK) == BASE5) window = 5;
    if ((address & MASK) == BASE6) window = 6;
    if ((address & MASK) == BASE7) window = 7;
    if ((address & MASK) == BASE8) window = 8;
  end
  always @* begin
    to0 = 0;
    to1 = 0;
    to2 = 0;
    to3 = 0;
    to4 = 0;
    to5 = 0;
    to6 = 0;
    to7 = 0;
    to8 = 0;
    case (window)
      0: to0 = strobe;
      1: to1 = strobe;
      2: to2 = strobe;
      3: to3 = strobe;
      4: to4 = strobe;
      5: to5 = strobe;
      6: to6 = strobe;
      7: to7 = strobe;
      8: to8 = strobe;
      default: ;
    endcase
  end
endmodule
