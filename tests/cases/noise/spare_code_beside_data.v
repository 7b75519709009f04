// Right result: no warning. Half of the codes carry a port's number, and one of the others is spare.
// expect: quiet
module spare_code_beside_data (input clk, input [7:0] flags, output reg [3:0] kind);
  always @(posedge clk)
    if (flags[0]) kind <= 1;
    else if (flags[1]) kind <= 2;
    else if (flags[2]) kind <= 3;
    else if (flags[4:3] == 0) kind <= 4;
    else if (flags[4:3] == 1) kind <= 5;
    else if (flags[4:3] == 2) kind <= 6;
    else kind <= {1'b1, flags[7:5]};
endmodule
