// expect: quiet
// Each register takes just the value that is assigned, however odd it looks.
module printer (input clk, input [2:0] what, output reg [7:0] letter, output reg [39:0] level);
  localparam signed [7:0] DOWN = -3;
  always @(posedge clk)
    case (what)
      0: letter <= "\n";
      1: letter <= "\"";
      2: letter <= "\101";
      3: letter <= -8 >>> 1;
      4: letter <= ~1'b0;
      default: letter <= "-";
    endcase
  always @(posedge clk)
    case (what)
      0: level <= 8'd184 + DOWN;
      1: level <= -1 < 8'd3 ? 40'd5 : 40'd6;
      2: level <= ~1'b1;
      default: level <= 77;
    endcase
endmodule
