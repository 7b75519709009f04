// One character is never shown, though the cursor moves on as for any other.
// expect: warning
module case_item_only_skips_a_value (input clk, rst, got, input [7:0] char, input [3:0] at, output [7:0] shown, output reg [3:0] column);
  reg [7:0] screen [0:15];
  reg [7:0] pending;
  reg [3:0] place;
  reg write;
  assign shown = screen[at];
  always @(posedge clk) if (write) screen[place] <= pending;
  always @(posedge clk) begin
    write <= 0;
    if (rst) column <= 0;
    else if (got)
      case (char)
        8'h51: column <= column + 4'd1; // BUG
        default: begin
          pending <= char;
          place <= column;
          write <= 1;
          column <= column + 4'd1;
        end
      endcase
  end
endmodule
