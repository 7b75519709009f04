// expect: quiet
// needs: slang
// The grammar takes `t_e` for the name of an array.
package codes;
  typedef enum logic [1:0] {NONE, SOME} t_e;
  parameter t_e [1:0][1:0] MATRIX = {NONE, SOME, SOME, NONE};
endpackage

module lookup import codes::*; (input logic row, column, output logic is_some);
  assign is_some = MATRIX[row][column] == SOME;
endmodule
