// expect: warning
// at most: 1
// needs: slang
package journal;
  function automatic void note(string text);
    $display(text);
  endfunction
endpackage

module tracer (input clk, input take, input [7:0] d, output logic [7:0] q);
  import "DPI-C" function void trace(input int value);
  task automatic say(string text, int value);
    $display("%s %0d", text, value);
  endtask
  bit seen[int];
  realtime last;

  always_ff @(posedge clk)
    if (take) begin
      if (d != 8'h2c) q <= d;  // BUG
      trace(d);
      say("took", d);
      journal::note($sformatf("took %0d", d));
      if (seen.exists(d)) $error("again");
      else seen[d] = 1;
      if ($realtime - last < 1.0) $error("too fast");
      last = $realtime;
    end
endmodule
