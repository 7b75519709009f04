// Right result: it is read, as by the vendor's tool that it is written for.
// expect: quiet
// never says: read_verilog
// needs: slang
module slice #(parameter IS_REGISTERED = 1) (input clk, input [7:0] d, output logic [7:0] q);
  (* use_clock_enable = "yes" *)
  generate
    if (IS_REGISTERED) begin : registered
      always_ff @(posedge clk) q <= d;
    end else begin : plain
      assign q = d;
    end
  endgenerate
endmodule
