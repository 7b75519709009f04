// expect: quiet
module scanner (input clk, input step, output reg [5:0] lit = 1);
  reg goes_up = 1;
  always @(posedge clk)
    if (lit == 0) begin
      lit <= 1;
      goes_up <= 1;
    end else if (step && goes_up) begin
      if (lit[5]) goes_up <= 0;
      else lit <= {lit[4:0], 1'b0};
    end else if (step) begin
      if (lit[0]) goes_up <= 1;
      else lit <= {1'b0, lit[5:1]};
    end
endmodule
