// The other arm writes the same register, which does not excuse this one.
// expect: warning
module immediate #(parameter SHARED = 1) (input clk, input load, input shift, input word, input sign, output reg bit7);
  generate
    if (SHARED) begin : shared
      always @(posedge clk)
        if (load && !load)  // BUG
          bit7 <= shift ? sign : word;
    end else begin : separate
      always @(posedge clk)
        if (load) bit7 <= word;
    end
  endgenerate
endmodule
