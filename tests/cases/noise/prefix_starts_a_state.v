// Right result: no warning. A prefix is never passed on as valid, as it starts a state of its own.
// expect: quiet
module prefix_starts_a_state (input clk, rst, got, input [7:0] code, output reg [7:0] key, output reg valid);
  localparam PLAIN = 0, RELEASE = 1, EXTENDED = 2;
  reg [1:0] state;
  always @(posedge clk) begin
    if (got) key <= code;
    valid <= 0;
    if (rst) state <= PLAIN;
    else if (got)
      case (state)
        PLAIN:
          if (code == 8'hf0) state <= RELEASE;
          else if (code == 8'he1) state <= EXTENDED;
          else valid <= 1;
        EXTENDED: state <= PLAIN;
        default: state <= PLAIN;
      endcase
  end
endmodule
