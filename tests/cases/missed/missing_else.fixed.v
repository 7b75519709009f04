module missing_else (input clk, rst, start, page2, page3, output reg [1:0] kind);
  localparam NONE = 0, PLAIN = 1, SECOND = 2, THIRD = 3;
  always @(posedge clk)
    if (rst) kind <= NONE;
    else if (start) begin
      if (page3) kind <= THIRD;
      else if (page2) kind <= SECOND;
      else kind <= PLAIN;
    end
endmodule
