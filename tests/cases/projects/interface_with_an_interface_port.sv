// Right result: Yosys cannot read it, and the error says why.
// expect: no warning
// says: has another interface as a port
// needs: slang
interface types_if #(parameter WIDTH = 8);
  typedef logic [WIDTH-1:0] word_t;
endinterface

interface bus_if (types_if types);
  typedef types.word_t word_t;
  word_t data;
  logic valid;
  modport sink (input data, valid);
endinterface

module sampler (input clk, bus_if.sink bus, output logic was_valid);
  always_ff @(posedge clk) was_valid <= bus.valid;
endmodule
