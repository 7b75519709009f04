// The select resets the shifter, and is data to the synchroniser.
// expect: quiet
module link (input clk, input rst_n, input select, input data, output reg [3:0] shifted, output is_selected);
  always @(posedge clk or posedge select)
    if (select) shifted <= 0;
    else shifted <= {shifted[2:0], data};
  synchroniser sync (.clk(clk), .rst_n(rst_n), .in(select), .out(is_selected));
endmodule

module synchroniser (input clk, input rst_n, input in, output reg out);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) out <= 0;
    else out <= in;
endmodule
