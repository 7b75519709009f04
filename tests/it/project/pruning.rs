//! Hierarchies that are too large to be checked whole.

use crate::support::Sandbox;

/// Its products alone are over the allowance. `slot` is only ever 1 or 2.
const ENGINE: &str = "module engine(input clk, input go, input [127:0] a, b, output reg [255:0] product, output [1:0] slot);
  reg turn = 0;
  always @(posedge clk) if (go) begin product <= {a[63:0] * a + b[63:0] * b, a[63:0] * b + b[63:0] * a}; turn <= !turn; end
  assign slot = {turn, !turn};
endmodule
";

/// `body` stands beside an instance of the engine.
fn design(body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("engine.v", ENGINE).write("top.v", top(body));
    sandbox
}

fn top(body: &str) -> String {
    format!(
        "module top(input clk, input start, input [127:0] a, b, output [255:0] product, output reg [7:0] q);
  wire [1:0] slot;
  wire go;
  engine u(.clk(clk), .go(go), .a(a), .b(b), .product(product), .slot(slot));
  {body}
endmodule
"
    )
}

#[test]
fn a_bug_beside_a_left_out_child_is_found_and_the_child_is_named() {
    let sandbox = design(
        "assign go = start;\n always @(posedge clk) if (slot[0] && a[7:0] != 8'h5a) q <= a[7:0];",
    );
    let run = sandbox.check(&["top.v"]).exits(1);
    assert_eq!(run.field("top", "left_out_instances"), r#"["u"]"#);
    assert_eq!(run.each("findings", "rule"), ["unreachable-value"]);
    sandbox.pqe(&["check", "top.v"]).says("`u` was a black box");
    let explain = ["explain", "top.v:6", "--testbench", "bench.v"];
    sandbox.pqe(&explain).exits(2).says("a higher `--effort`");
}

#[test]
fn more_effort_finds_what_needs_the_child() {
    let sandbox = design(
        "assign go = start;\n always @(posedge clk) if (slot == 3 || a[7:0] != 8'h5a) q <= a[7:0];",
    );
    sandbox.check(&["top.v"]).exits(0);
    let run = sandbox.check(&["--effort", "2", "top.v"]).exits(1);
    assert_eq!(run.field("top", "left_out_instances"), "null");
}

#[test]
fn a_fault_is_shown_only_if_the_left_out_child_allows_it() {
    let overruns_if = |test: &str| {
        let body = format!(
            "assign go = start;\n reg [7:0] words[0:2];\n reg [1:0] at = 0;
  always @(posedge clk) begin
    if (at < 2 || {test}) at <= at + 1; else at <= 0;
    words[at] <= a[7:0];
    q <= words[b[1:0]];
  end"
        );
        let rules = design(&body).check(&["top.v"]).each("findings", "rule");
        rules.contains(&"index-out-of-range".into())
    };
    assert!(overruns_if("start"));
    assert!(!overruns_if("slot[0] == slot[1]"));
}

#[test]
fn an_undriven_wire_into_a_left_out_child_is_found() {
    let run = design("always @(posedge clk) q <= slot;").check(&["top.v"]);
    assert_eq!(run.each("findings", "rule"), ["undriven-signal"]);
}

#[test]
fn a_state_is_lost_only_if_the_left_out_child_allowed_it() {
    let is_lost_with = |test: &str| {
        let body = |test: &str| {
            format!(
                "assign go = start;\n reg seen = 0;\n always @(posedge clk) begin seen <= {test}; q <= seen ? a[7:0] : b[7:0]; end"
            )
        };
        let sandbox = design(&body(test));
        sandbox.commit_all().write("top.v", top(&body("0")));
        let rules = sandbox
            .check(&["--base", "HEAD", "top.v"])
            .each("findings", "rule");
        rules.contains(&"lost-state".into())
    };
    assert!(is_lost_with("slot == 2"));
    assert!(!is_lost_with("slot == 3"));
}

#[test]
fn a_lost_value_is_shown_with_a_bench_of_the_whole_design() {
    let body = "assign go = start;\n always @(posedge clk) if (slot[0]) q <= a[7:0];";
    let sandbox = design(body);
    let edited = body.replace("a[7:0]", "a[6:0]");
    sandbox.commit_all().write("top.v", top(&edited));
    let explain = [
        "explain",
        "--base",
        "HEAD",
        "top.v:6",
        "--testbench",
        "bench.v",
    ];
    sandbox.pqe(&explain).exits(0).says("can no longer");
    let simulate = "iverilog -g2012 bench.v top.v engine.v && vvp a.out";
    sandbox.run("sh", &["-c", simulate]).exits(1).says("FAIL");
    sandbox.write("top.v", top(body));
    sandbox.run("sh", &["-c", simulate]).exits(0).says("PASS");
}

#[test]
fn a_child_that_is_a_black_box_anyway_takes_no_share() {
    let sandbox = design("assign go = start;\n always @(posedge clk) q <= slot;");
    sandbox.write("pqe.toml", "black_boxes = [\"engine\"]\n");
    let run = sandbox.check(&["top.v"]).exits(0);
    assert_eq!(run.field("top", "left_out_instances"), "null");
}
