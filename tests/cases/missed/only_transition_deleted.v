// Right result: a warning. Nothing leads to BUSY, so `state` is given only one value, but it is no tie-off.
// expect: warning
// at most: 1
// says: `state` never reaches `BUSY`
module only_transition_deleted (input clk, rst, start, finish, output reg done);
  localparam IDLE = 2'b01, BUSY = 2'b10;
  reg [1:0] state;
  always @(posedge clk)
    if (rst) begin
      state <= IDLE;
      done <= 0;
    end
    else case (state)
      IDLE: if (start) done <= !done;
      BUSY: if (finish) state <= IDLE;  // BUG
    endcase
endmodule
