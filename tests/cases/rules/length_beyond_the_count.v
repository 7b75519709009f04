// Right result: a warning. The port allows a length of 9, and the count never gets to 8.
// expect: warning
module length_beyond_the_count (input clk, rst, start, input [3:0] length, output reg busy);
  reg [2:0] sent;  // BUG
  always @(posedge clk)
    if (rst) busy <= 0;
    else if (!busy) begin
      busy <= start;
      sent <= 0;
    end else if (sent == length - 1) busy <= 0;
    else sent <= sent + 3'd1;
endmodule
