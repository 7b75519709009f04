//! Names that reach into another module.

use super::*;

const INNER: &str = "module inner(input clk, input [7:0] d);
      localparam BAD = 8'h5a;
      reg [7:0] count;
      reg signed [7:0] words [0:3];
      always @(posedge clk) begin count <= d; words[d[1:0]] <= d; end
    endmodule";

/// A module with an instance `u` of [`INNER`], and this body on its second line.
fn parent(body: &str) -> Sandbox {
    let header = "module m(input clk, input [7:0] d, output reg [7:0] q); inner u(clk, d);";
    Sandbox::holding("a.sv", &format!("{header}\n{body}\nendmodule\n{INNER}"))
}

fn messages_under(condition: &str) -> String {
    let body = format!("always @(posedge clk) if ({condition} && d != u.BAD) q <= d;");
    let run = parent(&body).check_json(&["--all"]);
    assert_eq!(run.field("m", "status"), "\"complete\"", "{run:?}");
    let assumptions = run.field("m", "assumptions");
    assert!(assumptions.contains("can have any value"), "{assumptions}");
    assert!(!assumptions.contains("BAD"), "{assumptions}");
    run.each_finding("message")
}

#[test]
fn a_read_has_any_value_of_its_type() {
    for possible in [
        "u.count == 200",
        "u.count",
        "u.count[7:4] == 9 && !u.count[0]",
        "u.words[d[1:0]] == -3",
        "u.words[u.count[1:0]] < 0",
    ] {
        let messages = messages_under(possible);
        assert!(
            messages.contains("`q` can never hold 8'h5a"),
            "{possible}: {messages}"
        );
    }
    for impossible in ["u.count == -3", "u.count == 256", "u.words[0] == 200"] {
        let messages = messages_under(impossible);
        assert!(!messages.contains("5a"), "{impossible}: {messages}");
    }
}

#[test]
fn a_write_is_refused() {
    for yosys in both_yosys() {
        parent("always @(posedge clk) u.count <= d;")
            .check_with(&yosys, &[])
            .exits(2)
            .says("a.sv:2:23")
            .says("through a port");
    }
}

#[test]
fn read_verilog_refuses_a_read_and_a_size() {
    let check = |body| parent(body).check_with(&system_yosys(), &[]).exits(2);
    check("always @(posedge clk) q <= u.count;")
        .says("a.sv:2:28")
        .says("through a port");
    check("always @(posedge clk) q <= d + $bits(u.count);").says("the size of a signal");
}
