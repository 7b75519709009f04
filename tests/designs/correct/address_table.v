// Every row has bit 7 set, and the rows cover every channel, so there is no `default`.
module address_table(input [1:0] channel, output reg [7:0] address);
  always @* begin
    case (channel)
      2'd0: address[7:0] = 8'h90;
      2'd1: address[7:0] = 8'h91;
      2'd2: address[7:0] = 8'h92;
      2'd3: address[7:0] = 8'h93;
    endcase
  end
endmodule
