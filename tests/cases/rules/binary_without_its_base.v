// expect: warning
// at most: 1
// says: was `4'b1010` meant\?
module decoder (input [7:0] command, output is_write, output is_read);
  assign is_write = command[3:0] == 0001;
  assign is_read = command[3:0] == 1010;  // BUG
endmodule
