// Right result: a warning that names the state, in a module that has a `real` among its parameters.
// expect: warning
// says: never reaches `LATE`
// needs: slang
module period_as_a_real #(parameter NANOSECONDS = 6.4) (input logic clk, rst, output logic is_late);
  localparam int CYCLES = 64 / NANOSECONDS;
  localparam EARLY = 0, COUNTING = 1, LATE = 2;
  logic [1:0] phase;
  logic [3:0] count;
  always_ff @(posedge clk)
    if (rst) begin
      phase <= EARLY;
      count <= 0;
    end else case (phase)
      EARLY: phase <= COUNTING;
      COUNTING: if (count == CYCLES) phase <= EARLY; else count <= count + 1;
      LATE: phase <= EARLY;  // BUG
    endcase
  assign is_late = phase == LATE;
endmodule
