// Right result: no warning. Word 3 is wired to a constant, so its storage is neither written nor read.
// expect: quiet
module words_replaced_by_constants (input clk, write, input [2:0] to, from, input [7:0] in, output [7:0] out);
  reg [7:0] file [1:7];
  wire [7:0] shown [0:7];
  genvar i;
  generate for (i = 0; i < 8; i = i + 1) begin : word
    if (i == 0 || i == 3) assign shown[i] = i;
    else begin
      always @(posedge clk) if (write && to == i) file[i] <= in;
      assign shown[i] = file[i];
    end
  end endgenerate
  assign out = shown[from];
endmodule
