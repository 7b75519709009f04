module never_earlier_contents(input [1:0] at, output hit);
  reg [7:0] rom [0:3];
  integer i;
  initial begin
    for (i = 0; i < 12; i = i + 1) rom[i % 4] = i;
    rom[3] = 8'h55;
  end
  assign hit = rom[at] < 8 || rom[3] != 8'h55;
endmodule

module never_written_under_reset(input clk, input rst, output hit);
  (* nomem2reg *) reg [7:0] mem [0:1];
  reg is_idle;
  always @(posedge clk or posedge rst)
    if (rst) is_idle <= 1;
    else begin is_idle <= 0; mem[0] <= {7'd0, rst}; end
  assign hit = mem[0] != 0;
endmodule

// needs read_slang
module reaches_unsigned_index(input clk, input [1:0] at, input [7:0] word, output hit);
  reg [7:0] mem [-4:3];
  always @(posedge clk) mem[at] <= word;
  assign hit = mem[3] == 1 && mem[-1] == 0;
endmodule

// needs read_slang
module reaches_signed_index(input clk, input signed [1:0] at, input [7:0] word, output hit);
  reg [7:0] mem [-4:3];
  always @(posedge clk) mem[at] <= word;
  assign hit = mem[-1] == 1 && mem[3] == 0;
endmodule

// A negative index writes nothing.
// needs read_slang
module reaches_index_below_memory(input clk, input signed [1:0] at, output hit);
  reg [7:0] mem [0:3];
  reg was_negative;
  always @(posedge clk) begin
    mem[at] <= 1;
    was_negative <= at == -1;
  end
  assign hit = was_negative && mem[3] == 0;
endmodule

// needs read_slang
module reaches_index_below_memory_by_cast(input clk, input [2:0] at, output hit);
  reg [7:0] mem [0:3];
  reg was_negative;
  always @(posedge clk) begin
    mem[$signed(at[1:0])] <= 1;
    was_negative <= at == 3;
  end
  assign hit = was_negative && mem[3] == 0;
endmodule

// needs read_slang
module reaches_index_below_memory_by_type(input clk, input [1:0] at, output hit);
  reg [7:0] mem [0:3];
  reg was_negative;
  always @(posedge clk) begin
    mem[signed'(at)] <= 1;
    was_negative <= at == 3;
  end
  assign hit = was_negative && mem[3] == 0;
endmodule

// needs read_slang
module reaches_index_below_memory_by_typedef(input clk, input [1:0] at, output hit);
  typedef logic signed [1:0] offset_t;
  reg [7:0] mem [0:3];
  reg was_last = 0;
  always @(posedge clk) mem[offset_t'(at)] <= 1;
  always @(posedge clk) was_last <= &at;
  assign hit = was_last && mem[3] != 1;
endmodule

module never_negative_with_leading_zero(input clk, input [1:0] at, output hit);
  reg [7:0] mem [0:3];
  reg was_last;
  always @(posedge clk) begin
    mem[$signed({1'b0, at})] <= 1;
    was_last <= at == 3;
  end
  assign hit = was_last && mem[3] == 0;
endmodule

module never_beyond_memory(input clk, input [3:0] at, output hit);
  reg [7:0] mem [2:6];
  always @(posedge clk) mem[at] <= {4'd0, at};
  assign hit = mem[2] != 0 && mem[2] != 2 || mem[6] != 0 && mem[6] != 6;
endmodule

// says: too large to follow its 65536 words
module never_other_byte(input clk, input [15:0] at, input [3:0] lanes, output hit);
  reg [31:0] mem [0:65535];
  integer i;
  always @(posedge clk)
    for (i = 0; i < 4; i = i + 1) if (lanes[i]) mem[at][8 * i +: 8] <= i + 1;
  assign hit = (mem[65535] & ~32'h04030201) != 0;
endmodule

// says: too large to follow its 1024 words
module never_other_element(input clk, input [1:0] way, input [7:0] set, output hit);
  reg [63:0] lines [0:3][0:255];
  always @(posedge clk) lines[way][set] <= {54'd0, way, set};
  wire [63:0] first = lines[0][1];
  wire [63:0] last = lines[3][255];
  assign hit = first != 0 && first != 1 || last != 0 && last != 1023;
endmodule
