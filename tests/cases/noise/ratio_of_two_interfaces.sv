// expect: quiet
// needs: slang
// With no parent both ports have one width, which nobody would ask of a converter.
interface word_if #(parameter int WIDTH = 8);
  logic valid, ready;
  modport sink(input valid, output ready);
  modport source(output valid, input ready);
endinterface

module narrower (input clk, input rst, word_if.sink wide, word_if.source narrow);
  localparam int RATIO = wide.WIDTH / narrow.WIDTH;
  logic [RATIO-1:0] left;
  assign narrow.valid = left[0];
  assign wide.ready = !left[0] || !left[1] && narrow.ready;
  always_ff @(posedge clk)
    if (rst) left <= '0;
    else if (wide.valid && wide.ready) left <= '1;
    else if (narrow.ready) left <= left >> 1;
endmodule
