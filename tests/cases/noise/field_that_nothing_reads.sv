// A fence is done at once, so the stored request never is one. Nothing asks whether it is.
// needs: slang
// expect: quiet
module maintenance (input logic clk, input logic rst, input logic [2:0] request_bits, output logic flushes, output logic drops);
  typedef struct packed { logic is_fence; logic is_flush; logic is_drop; } request_t;
  request_t request, stored;
  assign request = request_bits;
  always_ff @(posedge clk)
    if (rst) stored <= '0;
    else if (!request.is_fence) stored <= request;
  assign flushes = stored.is_flush;
  assign drops = stored.is_drop;
endmodule
