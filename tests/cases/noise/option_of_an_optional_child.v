// Right result: no warning. `RELOAD` is reached with both options on, of which only the child tests the second.
// expect: quiet
module option_of_an_optional_child #(parameter HAS_UNIT = "NONE", UNIT_RELOADS = "NONE") (input clk, rst, go, miss, output busy);
  localparam IDLE = 0, READ = 1, RELOAD = 2;
  reg [1:0] state;
  wire wants_reload;
  assign busy = state != IDLE;
  generate
    if (HAS_UNIT != "NONE") begin : with_unit
      optional_unit #(.RELOADS(UNIT_RELOADS)) unit (.miss(miss), .wants_reload(wants_reload));
    end else begin : without_unit
      assign wants_reload = 0;
    end
  endgenerate
  always @(posedge clk)
    if (rst) state <= IDLE;
    else
      case (state)
        IDLE:
          if (wants_reload) state <= RELOAD;
          else if (go) state <= READ;
        READ: state <= IDLE;
        RELOAD: if (!wants_reload) state <= READ;
      endcase
endmodule

module optional_unit #(parameter RELOADS = "NONE") (input miss, output wants_reload);
  assign wants_reload = RELOADS == "ENABLED" && miss;
endmodule
