// expect: quiet
module scoreboard (input clk, rst, issue, retire, input [4:0] target, written, source, output busy);
  reg [31:0] pending;
  always @(posedge clk)
    if (rst) pending <= 0;
    else begin
      if (retire) pending[written] <= 0;
      if (issue && target != 0) pending[target] <= 1;
    end
  assign busy = pending[source];
endmodule
