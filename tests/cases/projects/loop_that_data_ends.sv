// It is refused at once, with its place. A long loop of fixed length beside such a loop is still read.
// needs: slang
// expect: reported
// says: loop_that_data_ends.sv:9.*data decides when this loop ends
// says: 2 complete, 1 failed
module remainder (input logic [7:0] n, input logic [7:0] m, output logic [7:0] rest);
  always_comb begin
    rest = n;
    while (rest >= m) rest = rest - m;
  end
endmodule

module triple (input logic [2:0] n, output logic [7:0] sum);
  always_comb begin
    sum = 0;
    for (int i = 0; i < n; i++) sum = sum + 3;
  end
endmodule

module long_count (input logic [2:0] n, output logic [7:0] sum, output int steps);
  triple child (.n, .sum);
  always_comb begin
    steps = 0;
    for (int i = 0; i < 12000; i++) steps = steps + 1;
  end
endmodule
