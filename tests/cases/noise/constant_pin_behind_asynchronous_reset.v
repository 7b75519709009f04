// Right result: no warning. Every command keeps the device selected, and the pin only shows that bit of the register.
// expect: quiet
module constant_pin (input clk, rst, rd, wr, output sel_n, rd_n, wr_n);
  localparam REST = 3'b011, GET = 3'b001, PUT = 3'b010;
  reg [2:0] command;
  assign sel_n = command[2];
  assign rd_n = command[1];
  assign wr_n = command[0];
  always @(posedge clk or posedge rst)
    if (rst) command <= REST;
    else if (rd) command <= GET;
    else if (wr) command <= PUT;
    else command <= REST;
endmodule
