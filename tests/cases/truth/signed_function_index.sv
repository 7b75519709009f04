// Right result: no finding; the function's result is negative, so the write goes nowhere.
// expect: quiet
// needs: slang
module signed_function_index(input clk, input [2:0] a, input [7:0] b, output reg kept);
  function automatic logic signed [2:0] offset(input [2:0] code);
    return code;
  endfunction
  reg [7:0] m [0:7];
  reg [2:0] last_a;
  reg [7:0] last_b;
  always @(posedge clk) begin m[offset(a)] <= b; last_a <= a; last_b <= b; end
  always @(posedge clk) if (last_a == 7 && m[7] != last_b) kept <= 1; else kept <= 0;
endmodule
