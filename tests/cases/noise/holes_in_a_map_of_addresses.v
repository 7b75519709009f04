// expect: quiet
// says: never change
module colours (input clk, input write, input [3:0] at, input [5:0] colour, output [5:0] shown);
  reg [5:0] palette [0:15];
  // The first colour of each group is the one background.
  wire [3:0] place = at[1:0] == 0 ? 4'd0 : at;
  always @(posedge clk) if (write) palette[place] <= colour;
  assign shown = palette[place];
endmodule
