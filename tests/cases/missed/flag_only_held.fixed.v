module watcher (input clk, rst, fault, output ok);
  reg failed, failed_next;
  assign ok = !failed && !fault;
  always @* begin
    failed_next = failed;
    if (fault) failed_next = 1;
  end
  always @(posedge clk)
    if (rst) failed <= 0;
    else failed <= failed_next;
endmodule
