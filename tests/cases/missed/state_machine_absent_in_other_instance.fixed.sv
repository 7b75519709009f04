module sender #(parameter bit HOLDS = 1) (input logic clk, rst, start, grant, output logic request);
  localparam logic [1:0] IDLE = 0, ASKING = 1, WAITING = 2;
  logic [1:0] state;
  if (HOLDS) begin : holding
    always_ff @(posedge clk)
      if (rst) state <= IDLE;
      else
        case (state)
          IDLE: if (start) state <= ASKING;
          ASKING: state <= grant ? IDLE : WAITING;
          WAITING: if (grant) state <= IDLE;
          default: state <= IDLE;
        endcase
  end else begin : direct
    assign state = {1'b0, start};
  end
  assign request = state != IDLE;
endmodule

module both (input logic clk, rst, input logic [1:0] start, grant, output logic [1:0] request);
  sender #(.HOLDS(1)) slow (.clk, .rst, .start(start[0]), .grant(grant[0]), .request(request[0]));
  sender #(.HOLDS(0)) fast (.clk, .rst, .start(start[1]), .grant(grant[1]), .request(request[1]));
endmodule
