// An index of 3 is cast to -1, so that write is dropped and `lost` is set.
module cast_index(input clk, input [1:0] at, output reg lost = 0);
  (* nomem2reg *) reg [7:0] mem [0:3];
  reg was_last = 0;
  always @(posedge clk) begin
    mem[$signed(at)] <= 1;
    was_last <= at == 3;
    if (was_last && mem[3] != 1) lost <= 1;
  end
endmodule
