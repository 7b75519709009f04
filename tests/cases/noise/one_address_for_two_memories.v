// expect: quiet
// Two blocks each make ready a write to a memory of their own, at the same address.
module writes (input clk, input rst, input [2:0] phase, input [7:0] column, input [15:0] pixels, input [4:0] count,
               output reg [7:0] pixel_address, output reg [15:0] pixel_data, output reg [7:0] count_address, output reg [4:0] count_data);
  always @(posedge clk)
    if (rst) begin pixel_address <= 0; pixel_data <= 0; end
    else if (phase == 5) begin pixel_address <= column; pixel_data <= pixels; end
  always @(posedge clk)
    if (rst) begin count_address <= 0; count_data <= 0; end
    else if (phase == 5) begin count_address <= column; count_data <= count; end
endmodule
