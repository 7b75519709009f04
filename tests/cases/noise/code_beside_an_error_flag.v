// Every command but one raises the error, which says nothing of whether the command is stored.
// expect: quiet
module code_beside_an_error_flag(input clk, rst, valid, input [3:0] command, output reg [3:0] kind, output reg error);
  localparam WRITE = 4'd1;
  always @(posedge clk) begin
    if (valid) kind <= command;
    error <= !rst && valid && command != WRITE;
  end
endmodule
