module ram (input clk, write, input [1:0] to, from, input [15:0] data, output [15:0] shown);
  reg [15:0] words [0:3];
  always @(posedge clk) if (write) words[to] <= data;
  assign shown = words[from];
endmodule

module ring (input clk, rst, push, pop, input [15:0] data, output [15:0] shown);
  reg [1:0] tail, head;
  always @(posedge clk) begin
    tail <= rst ? 0 : tail + push;
    head <= rst ? 0 : head + pop;
  end
  ram store (clk, push, tail, head, data, shown);
endmodule

module wrapper (input clk, rst, push, pop, input [15:0] data, output [15:0] shown);
  ring queue (clk, rst, push, pop, data, shown);
endmodule

module port (input clk, rst, valid, pop, input [15:0] data, output [15:0] shown);
  wire push = valid;
  wrapper buffer (clk, rst, push, pop, data, shown);
endmodule
