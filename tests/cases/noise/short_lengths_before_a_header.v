// expect: quiet
// Payloads of up to 8 bytes are refused, so with its header no packet has 20 to 28.
module framer (input clk, input start, input [11:0] payload, output reg [11:0] total);
  always @(posedge clk)
    if (start && payload > 8) total <= payload + 12'd20;
endmodule
