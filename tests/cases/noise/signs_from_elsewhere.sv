// Right result: no warning. Each of these is signed, although the test does not show it.
// expect: quiet
// needs: slang
package signs;
  typedef logic signed [7:0] sample_t;
  typedef struct packed { sample_t level; logic signed [3:0] step; } pair_t;
endpackage
module sign_of #(parameter type T = logic [7:0]) (input T x, output is_negative);
  assign is_negative = x < 0 ? 1 : 0;
endmodule
module signs_from_elsewhere (redeclared, sample, pair, row, count, out);
  input [7:0] redeclared;
  wire signed [7:0] redeclared;
  input signs::sample_t sample;
  input signs::pair_t pair;
  input signs::sample_t [1:0] row;
  input integer count;
  output [9:0] out;
  logic signed [7:0] words [2];
  assign words[0] = sample, words[1] = count;
  function automatic logic is_negative(input signed [7:0] x, int y);
    if (x < 0) return 1;
    if (y < 0) return 1;
    return 0;
  endfunction
  assign out[0] = redeclared < 0 ? 1 : 0;
  assign out[1] = sample < 0 ? 1 : 0;
  assign out[2] = pair.level < 0 ? 1 : 0;
  assign out[3] = pair.step < 0 ? 1 : 0;
  assign out[4] = row[1] < 0 ? 1 : 0;
  assign out[5] = count < 0 ? 1 : 0;
  assign out[6] = words[1] < 0 ? 1 : 0;
  assign out[7] = is_negative(sample, count);
  assign out[8] = sample[7:4] - count < 'sd3;
  sign_of #(signs::sample_t) sign (sample, out[9]);
endmodule
