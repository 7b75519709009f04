// Right result: unreachable-value: `held` can never hold 8'h5a. It lets `valid` rise, but so does any cycle with no write.
// expect: warning
module dropped_value_lets_a_read_through (input clk, rst, write, read, input [7:0] d, output reg [7:0] held, output reg valid);
  always @(posedge clk) begin
    valid <= 0;
    if (rst) held <= 0;
    else if (write && d != 8'h5a) held <= d; // BUG
    else if (read) valid <= 1;
  end
endmodule
