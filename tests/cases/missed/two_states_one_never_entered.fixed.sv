module requester (input logic clk, rst_n, start, grant, output logic request);
  typedef enum logic {DIRECT, RETRY} state_e;
  state_e state_q, state_d;
  always_comb begin
    state_d = state_q;
    request = start;
    case (state_q)
      DIRECT: if (start && !grant) state_d = RETRY;
      RETRY: begin
        request = 1'b1;
        if (grant) state_d = DIRECT;
      end
    endcase
  end
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) state_q <= DIRECT;
    else state_q <= state_d;
endmodule
