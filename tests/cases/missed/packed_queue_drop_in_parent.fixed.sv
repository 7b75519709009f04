module slot_file #(parameter int SLOTS = 16, WIDTH = 72) (
  input logic clk, rst_n, put, input logic [WIDTH-1:0] item, input logic [$clog2(SLOTS)-1:0] at,
  output logic [WIDTH-1:0] found);
  logic [SLOTS-1:0][WIDTH-1:0] slots;
  logic [$clog2(SLOTS)-1:0] tail;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      slots <= '0;
      tail <= '0;
    end else if (put) begin
      slots[tail] <= item;
      tail <= tail + 1'b1;
    end
  assign found = slots[at];
endmodule

module store_log (
  input logic clk, rst_n, store, input logic [39:0] address, input logic [31:0] data, input logic [3:0] at,
  output logic [71:0] found);
  wire put = store;
  slot_file log (.clk, .rst_n, .put, .item({address, data}), .at, .found);
endmodule
