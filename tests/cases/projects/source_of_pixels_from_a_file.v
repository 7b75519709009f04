// Right result: it is skipped at once. To unroll its loop would take gigabytes.
// expect: quiet
// says: reads its data from an open file
module camera (input clk, output reg [7:0] pixel);
  reg [7:0] frame [0:1280*960-1];
  integer file, i, place = 0;
  initial begin
    file = $fopen("frame.bin", "rb");
    for (i = 0; i < 1280 * 960; i = i + 1) $fscanf(file, "%c", frame[i]);
  end
  always @(posedge clk) begin
    pixel <= frame[place];
    place <= place + 1;
  end
endmodule

module invert (input [7:0] pixel, output [7:0] negative);
  assign negative = ~pixel;
endmodule
