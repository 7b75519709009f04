// Correct. The word is several fields, and a write always has a byte enabled.
// expect: quiet
module packer (input clk, input load, input read, input [3:0] strobe, input [15:0] data, output reg [20:0] command);
  wire is_write = !read && strobe != 0;
  always @(posedge clk)
    if (load) command <= {strobe, data, is_write};
endmodule
