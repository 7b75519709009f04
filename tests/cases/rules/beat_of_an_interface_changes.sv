// expect: finding
// needs: slang
interface stream_if;
  logic valid, ready;
  logic [7:0] data;
  modport source (output valid, data, input ready);
endinterface

module ticker (input clk, input rst, stream_if.source out);
  logic [7:0] count;
  always_ff @(posedge clk) count <= rst ? 0 : count + 1;
  assign out.valid = !rst;
  assign out.data = count ^ 8'h55; // BUG
endmodule
