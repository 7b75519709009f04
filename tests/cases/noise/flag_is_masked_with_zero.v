// expect: quiet
module router (input port, input busy, output is_shared);
  wire uses_second = (port == 1'b1) & 0;
  assign is_shared = busy & uses_second;
endmodule
