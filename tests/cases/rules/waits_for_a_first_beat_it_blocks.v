// expect: warning
// at most: 1
// says: `mode` waits at `SEEK` for `s_tuser`, but takes no beat before it
module aligner (input clk, input rst, input s_tvalid, input s_tuser, input s_tlast, output reg s_tready, output reg [7:0] beats);
  localparam SEEK = 2'd0, FRAME = 2'd1, REST = 2'd2;
  reg [1:0] mode;
  always @* begin
    s_tready = 0;
    case (mode)
      SEEK: s_tready = s_tuser;  // BUG
      FRAME: s_tready = 1;
      default: ;
    endcase
  end
  always @(posedge clk)
    if (rst) begin
      mode <= SEEK;
      beats <= 0;
    end else case (mode)
      SEEK: if (s_tvalid && s_tuser) mode <= FRAME;
      FRAME: if (s_tvalid) begin
        beats <= beats + 1;
        if (s_tlast) mode <= REST;
      end
      REST: mode <= SEEK;
    endcase
endmodule
