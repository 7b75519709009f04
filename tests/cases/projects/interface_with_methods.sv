// expect: warning
// at most: 1
// needs: slang
// says: 3 modules: 3 complete
package indices;
  typedef int index_t;
endpackage

interface bus_if import indices::*; #(parameter W = 8);
  typedef logic [W-1:0] word_t;
  word_t select, data;
  logic read, ack;
  function automatic logic is_for(int select_value);
    return select == select_value[W-1:0] && read;
  endfunction : is_for
  task automatic answer(index_t index, input word_t data_out);
    logic read;
    read = is_for(index);
    ack <= read;
    if (read) data <= data_out;
  endtask
  modport device(input select, read, output data, ack, import is_for, import answer);
endinterface

module sensor (input clk, input [7:0] sample, bus_if.device bus);
  logic [7:0] latest;
  always_ff @(posedge clk) begin
    if (!bus.is_for(3) && sample != 8'h5a) latest <= sample;  // BUG
    bus.answer(3, latest);
  end
endmodule

module echo (input clk, input [7:0] value, bus_if bus);
  always_ff @(posedge clk) bus.answer(4, value);
endmodule

module board (input clk, input read, input [7:0] sample, select, output [7:0] a, b, output ack);
  bus_if one (), other ();
  assign {one.select, one.read, other.select, other.read} = {select, read, select, read};
  assign {a, b, ack} = {one.data, other.data, one.ack | other.ack};
  sensor u (.clk, .sample, .bus(one));
  echo v (.clk, .value(sample), .bus(other));
endmodule
