//! What variables and loops start from.

use super::front_ends::{assert_slang_finds_the_hole, module};
use super::*;

#[test]
fn a_variable_that_starts_from_a_signal_is_taken_as_automatic() {
    for body in [
        "always @(posedge clk) begin logic [7:0] next = d; if (next != 8'h5a) q <= next; end",
        "always @(posedge clk) begin
           logic differs = 0;
           for (int i = 0; i < 8; i++) begin logic same = d[i] == 1'(8'h5a >> i); differs |= !same; end
           if (differs) q <= d;
         end",
        "logic [7:0] held = 0;
         always @(posedge clk) begin logic [7:0] next = held; held <= d; if (next != 8'h5a) q <= next; end",
        "always @(posedge clk) begin
           logic [7:0] held = 0; logic [7:0] next = d;
           held <= next; if (held != 8'h5a) q <= held;
         end",
    ] {
        assert_slang_finds_the_hole(body);
        module(body).check_json(&[]).says("taken as `automatic`");
    }
    for start in ["0", "$bits(d)"] {
        let once = format!(
            "always @(posedge clk) begin logic [7:0] count = {start}; count++; q <= count; end"
        );
        let run = module(&once).check_json(&[]).exits(0);
        assert!(!run.stdout.contains("automatic"), "{run:?}");
    }
}

#[test]
fn a_variable_of_the_module_does_not_follow_its_start_value() {
    for yosys in both_yosys() {
        for declarations in [
            "logic [7:0] next = ~d;",
            "wire [7:0] inverse = ~d; reg [7:0] spare = 0, next = inverse;",
            "reg [7:0] held = 0; always @(posedge clk) held <= d; reg [7:0] next = held + 1;",
        ] {
            let body = format!("{declarations} always @(posedge clk) q <= next;");
            let run = module(&body).check_with(&yosys, &[]).exits(1);
            run.says("`next` gets its value only once");
        }
        for declarations in [
            "wire [7:0] next = ~d;",
            "reg [7:0] next = $bits(d);",
            "reg [7:0] next = 3; always @(posedge clk) next <= d;",
        ] {
            let body = format!("{declarations} always @(posedge clk) q <= next;");
            module(&body).check_with(&yosys, &[]).exits(0);
        }
    }
    let of_a_constant =
        "reg [7:0] base = 3; reg [7:0] next = base + 1; always @(posedge clk) q <= next;";
    module(of_a_constant).check_json(&[]).exits(0);
    let of_a_genvar = "integer i; for (genvar i = 0; i < 8; i++) begin reg [2:0] id = i; always @(posedge clk) q[i] <= d == id; end";
    module(of_a_genvar).check_json(&[]).exits(0);
    let of_a_type =
        "typedef logic [7:0] word_t; word_t next = word_t'(d); always @(posedge clk) q <= next;";
    module(of_a_type)
        .check_json(&[])
        .exits(1)
        .says("`next` gets its value only once");
}

#[test]
fn a_loop_that_starts_from_data_ends_and_loses_no_step() {
    // Each with the greatest count of steps.
    for (most, header, work) in [
        (8, "for (int v = d; v > 0; v = v >> 1)", ""),
        (8, "v = d; while (v != 0)", "v <<= 1;"),
        (8, "v = d; while (|v && set)", "v = v >> 1'b1;"),
        (9, "for (int i = d[2:0]; i <= 8; i++)", ""),
        (7, "for (int i = d[2:0]; i < d[5:3]; i += 1)", ""),
        (10, "for (int i = d[2:0] + 2; i >= 0; i = i - 1)", ""),
    ] {
        let body = format!(
            "logic [7:0] v, n;
             always @* begin v = 0; n = 0; {header} begin n++; {work} end end
             reg reaches = 0, exceeds = 0;
             always @(posedge clk) begin if (n == {most}) reaches <= 1; if (n > {most}) exceeds <= 1; end
             always @* q = {{reaches, exceeds}};"
        );
        let messages = module(&body).check_json(&["--all"]).each_finding("message");
        assert!(
            messages.contains("`exceeds` is always 0"),
            "{header}: {messages}"
        );
        assert!(
            !messages.contains("`reaches` is always 0"),
            "{header}: {messages}"
        );
    }
    assert_slang_finds_the_hole(
        "function automatic int length(input [7:0] x); length = 0; for (int v = x; v > 0; v >>= 1) length++; endfunction
         always @(posedge clk) if (length(d ^ 8'h5a) > 0) q <= d;",
    );
}

#[test]
fn a_task_may_serve_both_the_reset_and_the_start() {
    let task = "reg [7:0] banned; task start; begin : all banned <= 8'h52 + $bits(banned); q <= 0; end endtask";
    assert_slang_finds_the_hole(&format!(
        "{task} initial start(); always @(posedge clk) if (set) start; else if (d != banned) q <= d;"
    ));
}
