// expect: quiet
module primitives (input clk, input rst, input [3:0] is_control, input [31:0] word,
                   output reg [31:0] previous, output reg repeats);
  always @(posedge clk)
    if (rst) begin
      previous <= 0;
      repeats <= 0;
    end else begin
      if (is_control) begin
        if (word == 32'h5151c37c) repeats <= 1;
        else if (word != previous) begin
          previous <= word;
          repeats <= 0;
        end
      end
      if (!is_control[0] && !repeats) repeats <= 0;
    end
endmodule
