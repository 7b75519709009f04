// Right result: 0 is a real value, as it sizes only a table of options. What that table would set is no warning.
// expect: quiet
// never says: placeholder
// needs: slang
package regions;
  typedef struct packed { logic [7:0] page; logic is_cached; logic is_main; } region_t;
  localparam region_t PLAIN = '{page: 0, is_cached: 0, is_main: 1};
  localparam region_t DEBUG = '{page: 0, is_cached: 0, is_main: 0};
endpackage

module attributes import regions::*; #(parameter int COUNT = 0, parameter region_t TABLE [COUNT-1:0] = '{default: PLAIN}) (
  input [7:0] page, input is_debug, output is_cached, output is_main
);
  region_t found;
  if (COUNT == 0) begin : none
    always_comb begin
      found = PLAIN;
      if (is_debug) found = DEBUG;
    end
  end else begin : some
    always_comb begin
      found = PLAIN;
      for (int i = 0; i < COUNT; i++) if (page == TABLE[i].page) found = TABLE[i];
    end
  end
  assign is_cached = found.is_cached;
  assign is_main = found.is_main;
endmodule

module core import regions::*; #(parameter int COUNT = 0, parameter region_t TABLE [COUNT-1:0] = '{default: PLAIN}) (
  input [7:0] page, input is_debug, output is_cached, output is_main
);
  attributes #(.COUNT(COUNT), .TABLE(TABLE)) look_up (.*);
endmodule
