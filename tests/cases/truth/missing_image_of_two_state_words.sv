// expect: quiet
// needs: slang
// says: can start with any contents
// never says: is always
package words;
  typedef bit [7:0] word_t;
endpackage

// With no image the table is unknown, not 0.
module lookup import words::*; #(parameter IMAGE) (input clk, input [3:0] address, output logic found);
  word_t entries[16];
  initial $readmemh(IMAGE, entries);
  always_ff @(posedge clk) begin
    found <= 0;
    if (entries[address] == 8'h21) found <= 1;
  end
endmodule
