// expect: quiet
module joiner #(parameter CAN_JOIN = 0) (input clk, input rst, input tick, output reg joined);
  reg [1:0] waited;
  wire is_joining = CAN_JOIN && tick;
  always @(posedge clk)
    if (rst) begin
      waited <= 0;
      joined <= 0;
    end else if (is_joining) begin
      if (waited != 2) begin
        waited <= waited + 1;
        if (waited[0]) begin
          joined <= 1;
          waited <= 0;
        end
      end
    end
endmodule
