// expect: quiet
// A generator writes each enable as a comparison. That makes it no address.
module sizes (input clk, input valid, input ready, input [12:0] size, output reg [12:0] for_address, output reg [12:0] for_data);
  wire accepted = valid & ready;
  wire popped = ready & valid;
  always @(posedge clk) if (accepted == 1'b1) for_address <= size;
  always @(posedge clk) if (popped == 1'b1) for_data <= size;
endmodule
