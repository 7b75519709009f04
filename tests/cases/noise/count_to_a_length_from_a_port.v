// Right result: no warning. A length of 1 to 8 needs four bits, and the count to one less needs three.
// expect: quiet
module count_to_a_length_from_a_port (input clk, rst, start, input [3:0] length, output reg busy);
  reg [2:0] sent;
  always @(posedge clk)
    if (rst) busy <= 0;
    else if (!busy) begin
      busy <= start;
      sent <= 0;
    end else if (sent == length - 1) busy <= 0;
    else sent <= sent + 3'd1;
endmodule
