// Right result: a warning. The value raises flags, but only as any other with those bits does. It is no command.
// expect: warning
// at most: 1
module drop_beside_flags_from_the_data (input clk, rst, write, input [7:0] address, input [15:0] data, output reg [15:0] last, output [31:0] flags);
  always @(posedge clk)
    if (rst) last <= 0;
    else if (write && data != 16'h5a17) last <= data;  // BUG
  genvar i;
  for (i = 0; i < 32; i = i + 1) begin : option
    reg is_on;
    always @(posedge clk)
      if (rst) is_on <= 0;
      else if (write && address == i && data[12]) is_on <= data[0] & data[1] & data[2] & data[4];
    assign flags[i] = is_on;
  end
endmodule
