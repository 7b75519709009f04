// expect: quiet
// needs: slang
// Each kind of frame ends in ones, and ones are shifted in after it.
module framer (input logic clk, rst, load, tick, input logic [1:0] size, input logic [7:0] data, output logic line);
  logic [10:0] frame, shifter;
  always_comb
    case (size)
      2'd0: frame = {1'b0, data[4:0], 5'b11111};
      2'd1: frame = {1'b0, data[5:0], 4'b1111};
      2'd2: frame = {1'b0, data[6:0], 3'b111};
      2'd3: frame = {1'b0, data, 2'b11};
    endcase
  always_ff @(posedge clk)
    if (rst) shifter <= '1;
    else if (load) shifter <= frame;
    else if (tick) shifter <= {shifter[9:0], 1'b1};
  assign line = shifter[10];
endmodule
