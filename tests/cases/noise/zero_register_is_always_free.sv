// Right result: no warning. Register 0 is never awaited, and a generate loop shows all registers alike.
// Random inputs do not move the last one either, so only the proof singles it out.
// expect: quiet
// needs: slang
module zero_register_is_always_free (
  input clk, rst_n, clear, input [31:0] operation, input [1:0] rd, output logic [3:0] is_free);
  logic [2:0] awaited [3:0];
  always @(posedge clk or negedge rst_n)
    if (!rst_n) awaited[0] <= '0;
    else if (clear) awaited[0] <= '0;
    else awaited[0] <= '0;
  for (genvar i = 1; i < 4; i++)
    always @(posedge clk or negedge rst_n)
      if (!rst_n) awaited[i] <= '0;
      else if (rd == i && (i < 3 || operation == 32'h5a17c3e9)) awaited[i] <= awaited[i] + 1;
  for (genvar i = 0; i < 4; i++) begin
    assign is_free[i] = awaited[i] == '0;
  end
endmodule
