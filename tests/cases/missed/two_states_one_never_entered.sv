// The state register has one bit. Nothing leads to RETRY, so a request that is not granted at once is dropped.
// expect: warning
// says: never reaches `RETRY`
module requester (input logic clk, rst_n, start, grant, output logic request);
  typedef enum logic {DIRECT, RETRY} state_e;
  state_e state_q, state_d;
  always_comb begin
    state_d = state_q;
    request = start;
    case (state_q)
      DIRECT: if (start && !grant) state_d = DIRECT; // BUG
      RETRY: begin // BUG
        request = 1'b1;
        if (grant) state_d = DIRECT;
      end
    endcase
  end
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) state_q <= DIRECT;
    else state_q <= state_d;
endmodule
