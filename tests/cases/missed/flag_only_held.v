// The assignment that raises `failed` is missing, so all that is left is its default.
// expect: warning
// says: no assignment gives it another value
module watcher (input clk, rst, fault, output ok);
  reg failed, failed_next;
  assign ok = !failed && !fault;
  always @* begin
    failed_next = failed; // BUG
  end
  always @(posedge clk)
    if (rst) failed <= 0;
    else failed <= failed_next;
endmodule
