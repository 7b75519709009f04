// Right result: no warning; the literal in the reduction says that the inputs are unused on purpose.
// expect: quiet
module sink_of_unused_inputs (input logic [7:0] instruction, input logic is_valid, output logic [15:0] text);
  logic unused;
  assign unused = |{1'd1, instruction, is_valid};
  assign text = {16{unused}};
endmodule
