// expect: warning
// at most: 1
// needs: slang
module sampler (input clk, input rst, input go, input signed [7:0] d, output logic [7:0] q);
  typedef enum logic {IDLE, BUSY} state_t;
  state_t state;
  string state_name, line;
  real volts, peak;
  event took;
  logic [7:0] history[$];
  covergroup states @(posedge clk);
    coverpoint state;
  endgroup
  states coverage = new;

  always_comb state_name = state.name();
  assign volts = $itor(d) / 128.0;
  always_ff @(posedge clk)
    if (rst) state <= IDLE;
    else if (state == IDLE) begin
      if (go) state <= BUSY;
      else ->took;
    end else begin
      if (d != 8'h37) q <= d;  // BUG
      state <= IDLE;
      peak <= volts * 2;
      history.push_back(d);
      $sformat(line, "%s %f", state_name, peak);
      $display(line, history.size());
    end
endmodule
