// Right result: a warning, as only `casez` takes `?` for any bit.
// expect: warning
// says: write `casez`
// at most: 1
module wildcard_in_a_plain_case (input [2:0] request, output reg [1:0] winner);
  always @*
    case (request)
      3'b1??: winner = 3;  // BUG
      3'b01?: winner = 2;
      3'b001: winner = 1;
      default: winner = 0;
    endcase
endmodule
