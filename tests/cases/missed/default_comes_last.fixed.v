module pulse (input clk, rst, fire, output reg strobe);
  always @(posedge clk)
    if (rst) strobe <= 0;
    else begin
      if (fire) strobe <= 1;
      else strobe <= 0;
    end
endmodule
