// Right result: each `disable` leaves just what it names, so all three searches agree, and `differs` is stuck.
// expect: reported
// says: `differs` is always 0
// at most: 1
// needs: slang
module search (input clk, input [3:0] wanted, output reg differs);
  integer i, row, column;
  reg [2:0] first, first_in_grid, first_by_task;

  task find_first(input [3:0] bits, output [2:0] found);
    integer at;
    begin
      for (at = 0; at < 4; at = at + 1)
        if (bits[at]) begin found = at; disable find_first; end
      found = 4;
    end
  endtask

  always @* find_first(wanted, first_by_task);

  always @* begin : plain
    first = 4;
    for (i = 0; i < 4; i = i + 1) begin : step
      if (!wanted[i]) disable step;
      first = i;
      disable plain;
    end
  end

  always @* begin
    first_in_grid = 7;
    begin : grid
      for (row = 0; row < 2; row = row + 1)
        for (column = 0; column < 2; column = column + 1)
          if (wanted[2 * row + column]) begin first_in_grid = 2 * row + column; disable grid; end
      first_in_grid = 4;
    end
  end

  wire [2:0] plainly = wanted[0] ? 0 : wanted[1] ? 1 : wanted[2] ? 2 : wanted[3] ? 3 : 4;
  always @(posedge clk)
    differs <= first != plainly || first_in_grid != plainly || first_by_task != plainly;
endmodule
