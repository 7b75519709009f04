// One enable moves a whole stage on, which keeps an instruction and one of its fields.
// expect: quiet
module stage_keeps_a_field_twice(
  input clk, waits,
  input [31:0] word, result,
  output reg [31:0] word_q, result_q,
  output reg [4:0] target_q,
  output reg stall
);
  wire [4:0] opcode = word[6:2];
  always @* case (opcode)
    5'd0, 5'd8: stall = waits;
    default: stall = 1'b0;
  endcase
  always @(posedge clk) if (!stall) word_q <= word;
  always @(posedge clk) if (!stall) target_q <= word[11:7];
  always @(posedge clk) if (!stall) result_q <= result;
endmodule
