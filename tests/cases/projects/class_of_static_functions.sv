// expect: warning
// at most: 1
// needs: slang
package words;
  virtual class codes #(parameter int WIDTH = 4);
    typedef logic [WIDTH-1:0] word_t;
    static function word_t inverted(word_t word);
      return ~word;
    endfunction
  endclass
endpackage

module mirror (input clk, input [7:0] d, output logic [7:0] q);
  always_ff @(posedge clk) if (d != 8'h1d) q <= words::codes#(8)::inverted(d);  // BUG
endmodule
