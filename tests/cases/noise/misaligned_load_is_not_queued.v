// The size and the offset come from two fields of one instruction, and some pairs of them are refused.
// expect: quiet
module misaligned_load_is_not_queued(
  input clk, valid,
  input [31:0] instruction,
  output reg [9:0] pending
);
  wire [2:0] size = instruction[14:12];
  wire [1:0] offset = instruction[21:20];
  wire is_misaligned = size == 3'd2 && offset == 2'd2;
  wire [9:0] request = {instruction[11:7], size, offset};
  always @(posedge clk) if (valid && !is_misaligned) pending <= request;
endmodule
