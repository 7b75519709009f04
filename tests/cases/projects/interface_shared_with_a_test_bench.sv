// expect: warning
// at most: 1
// needs: slang
interface link_if (input logic clk);
  logic valid, ready;
  logic [7:0] data;

  clocking driver @(posedge clk);
    output valid, data;
    input ready;
  endclocking

  task automatic pause(input int cycles);
    repeat (cycles) @(driver);
  endtask
  task automatic send(input [7:0] value);
    driver.valid <= 1;
    driver.data <= value;
    wait (driver.ready);
  endtask
  task automatic send_late(input [7:0] value);
    pause(3);
    send(value);
  endtask
  function automatic logic fires();
    return valid && ready;
  endfunction

  modport bench(clocking driver, import send_late);
  modport sink(input clk, valid, data, output ready, import send, task fires(), import pause), watcher(clocking driver, input valid);
endinterface

module keeper (link_if.sink link, output logic [7:0] kept);
  assign link.ready = 1;
  always_ff @(posedge link.clk) if (link.fires() && link.data != 8'hc3) kept <= link.data;  // BUG
endmodule
