// expect: quiet
// One step gives several words the same data on purpose.
module tiles (input clk, input load, input slot, input [4:0] palette, input [1:0] pixel, output [4:0] colour);
  reg [4:0] colours [0:3];
  always @(posedge clk)
    if (load)
      case (slot)
        0: begin
          colours[0] <= palette;
          colours[1] <= palette;
        end
        1: begin
          colours[2] <= palette;
          colours[3] <= palette;
        end
      endcase
  assign colour = colours[pixel];
endmodule
