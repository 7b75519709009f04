//! A black box drives what it is connected to, and nothing else.

use super::*;

/// The findings on a module that holds `body`, and counts while `condition` holds.
fn check(yosys: &OsString, body: &str, condition: &str) -> Run {
    let source = format!(
        "module user(input logic clk, rst, e, output logic [1:0] count);
           {body}
           always @(posedge clk) if (rst) count <= 0; else if ({condition}) count <= count + 1;
         endmodule"
    );
    let run = Sandbox::holding("a.sv", &source).check_with(yosys, &["--all"]);
    assert_eq!(run.field("user", "status"), "\"complete\"", "{run:?}");
    run
}

#[test]
fn it_drives_variables_of_any_type() {
    for (body, condition) in [
        ("bit on; pll #(.F(3)) \\u[0] (.clk, .locked(on));", "on"),
        ("bit on; pll a(clk, , on), b(clk);", "on"),
        ("bit on; pll u(.*);", "on"),
        ("bit [1:0] on; pll u[1:0] (.o(on));", "on == 2"),
        ("bit [3:0] a [2]; pll u(.o(a[1]));", "a[1] == 8"),
        ("bit a [2]; pll u(.o(a));", "a[0] && !a[1]"),
        ("bit a, b; pll u(.o({a, b}));", "a && !b"),
        ("bit a, b; pll u(.o('{a, b}));", "a && !b"),
        ("struct packed { bit a, b; } s; pll u(.o(s.b));", "s.b"),
        (
            "bit a [2]; for (genvar i = 0; i < 2; i++) pll u(.o(a[i]));",
            "a[1]",
        ),
        ("wire w; assign (weak1, weak0) w = e; pll u(w);", "w != e"),
        ("wire w; pullup (w); pll u(w);", "!w"),
    ] {
        let run = check(&pinned_yosys(), body, condition);
        assert_eq!(run.places(), [""; 0], "{body}");
        assert!(
            run.field("user", "assumptions")
                .contains("`pll` is a black box"),
            "{body}"
        );
        assert!(
            !run.field("user", "assumptions").contains("read_verilog"),
            "{run:?}"
        );
    }
}

#[test]
fn it_drives_a_wired_net_that_has_another_driver() {
    for yosys in both_yosys() {
        let run = check(&yosys, "wor w; assign w = e; pll u(.irq(w));", "w && !e");
        assert_eq!(run.places(), [""; 0]);
    }
}

#[test]
fn it_leaves_alone_what_is_tied_off_or_not_connected() {
    for (body, condition) in [
        ("bit off; assign off = 0; pll u(.i(off));", "off"),
        ("bit [1:0] a; pll u(.o(a[1]));", "a[0]"),
    ] {
        let messages = check(&pinned_yosys(), body, condition).each_finding("message");
        assert!(messages.contains("`count`"), "{body}: {messages}");
    }
}

#[test]
fn only_one_that_nobody_asked_for_is_reported() {
    let source = HOLE.replace("endmodule", "pll p(clk); ram r(clk);\nendmodule");
    let sandbox = Sandbox::holding("a.v", &source);
    sandbox.write("pqe.toml", "black_boxes = [\"ram\"]");
    for yosys in both_yosys() {
        assert_eq!(
            sandbox
                .check_with(&yosys, &[])
                .field("hole", "unread_children"),
            r#"[{"name":"pll","reason":"its source was not found"}]"#
        );
    }
}

#[test]
fn a_defparam_may_set_a_black_box() {
    let text = "module m(input clk, input [7:0] d, output logic [7:0] q);
           wire is_locked;
           vendor_pll pll(.locked(is_locked));
           defparam pll.DIVIDER = 2, pll.MODE = \"FAST\";
           always_ff @(posedge clk) if (is_locked && !(d inside {8'h5a})) q <= d;
         endmodule";
    let run = Sandbox::holding("a.sv", text).check_json(&[]).exits(1);
    assert!(!run.stdout.contains("read_verilog"), "{run:?}");
}

#[test]
fn one_that_cannot_be_read_gets_one_note_for_all_its_parents() {
    let parent = |name| format!("module {name}(input i, output o); broken u(i, o); endmodule\n");
    let sandbox = Sandbox::holding("parents.v", &(parent("a") + &parent("b")));
    sandbox.write(
        "broken.v",
        "module broken(input i, output o); assign o = ; endmodule",
    );
    let run = sandbox.pqe(&["check", "parents.v", "--no-cache"]);
    let run = run.says("note: in `a`, `b`: `broken` is a black box");
    assert_eq!(run.stdout.matches("as it cannot be read").count(), 1);
}
