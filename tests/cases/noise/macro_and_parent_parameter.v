// With CAN_PAUSE defined, `timer` pauses, but only at the LIMIT that its parent sets: the default is beyond its count.
// expect: quiet
module timer #(parameter LIMIT = 9) (input clk, rst, hold, output paused);
  localparam RUN = 2'd0, PAUSE = 2'd1, WRAP = 2'd2;
  reg [1:0] state;
  reg [3:0] count;
  assign paused = state == PAUSE;
  always @(posedge clk)
    if (rst) begin
      state <= RUN;
      count <= 0;
    end else
      case (state)
        RUN: begin
          count <= count + 1'b1;
          if (count == 4) state <= WRAP;
`ifdef CAN_PAUSE
          else if (hold && count == LIMIT) state <= PAUSE;
`endif
        end
        PAUSE: if (!hold) state <= RUN;
        default: begin
          count <= 0;
          state <= RUN;
        end
      endcase
endmodule

module macro_and_parent_parameter (input clk, rst, hold, output paused);
  timer #(.LIMIT(2)) timer (.clk(clk), .rst(rst), .hold(hold), .paused(paused));
endmodule
