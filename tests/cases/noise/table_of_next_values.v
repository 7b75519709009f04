// Right result: no warning; the table lists all eight values of a phase counter that only uses six.
// expect: quiet
module table_of_next_values (input clk, sync, output sample);
  reg [2:0] phase;
  always @(posedge clk)
    if (sync) phase <= 3'd5;
    else case (phase)
      3'd0: phase <= 3'd3;
      3'd1: phase <= 3'd0;
      3'd2: phase <= 3'd1;
      3'd3: phase <= 3'd2;
      3'd4: phase <= 3'd3;
      3'd5: phase <= 3'd4;
      3'd6: phase <= 3'd5;
      3'd7: phase <= 3'd6;
    endcase
  assign sample = phase == 3'd1;
endmodule
