// Right result: no warning. The user of the module says how long a burst is, and must keep it in range.
// expect: quiet
// says: words` can be written beyond its end
module burst_length_from_a_port #(parameter WORDS = 4) (input clk, start, beat, input [7:0] length, input [31:0] data, output [127:0] line);
  reg [31:0] words [0:WORDS-1];
  reg [$clog2(WORDS):0] count = 0;
  always @(posedge clk) begin
    if (start) count <= 0;
    else if (beat && count != length - 1) count <= count + 1;
    if (beat) words[count] <= data;
  end
  assign line = {words[3], words[2], words[1], words[0]};
endmodule
