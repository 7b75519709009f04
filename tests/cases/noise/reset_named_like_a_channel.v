// expect: quiet
// `s_aresetn` starts like the ports of the channel `s_ar`, but is no flag of its beats.
module reader (input clk, input s_aresetn, input s_arvalid, output s_arready, input done);
  reg busy;
  assign s_arready = !busy;
  always @(posedge clk)
    if (!s_aresetn) busy <= 0;
    else if (s_arvalid && s_arready) busy <= 1;
    else if (done) busy <= 0;
endmodule
