// Right result: no warning. A byte of all ones marks the start of a word, and has an arm that says so.
// expect: quiet
module sync_byte_restarts_a_count (input clk, input [7:0] in, output reg [15:0] word = 0);
  reg [1:0] place = 0;
  always @(posedge clk)
    if (&in) place <= 2'd1;
    else begin
      place <= place + 2'd1;
      if (place == 0) word[7:0] <= in;
      if (place == 1) word[15:8] <= in;
    end
endmodule
