// Right result: no warning. `spare` only holds its value, and nothing reads it.
// expect: quiet
module leftover_flag (input clk, rst, go, output reg seen);
  reg spare, spare_next, seen_next;
  always @* begin
    spare_next = spare;
    seen_next = seen || go;
  end
  always @(posedge clk)
    if (rst) {spare, seen} <= 0;
    else begin
      spare <= spare_next;
      seen <= seen_next;
    end
endmodule
