use super::*;
use crate::base::files::Memory;
use crate::project::{Project, Request};

fn units(name: &str, text: &str) -> Vec<Unit> {
    let request = Request {
        directory: "/".into(),
        ..Request::default()
    };
    let project = Project::discover(&request, &Memory::of(&[(name, text)])).unwrap();
    project.nodes.into_iter().map(|node| node.unit).collect()
}

#[track_caller]
fn rewrites(body: &str, expected: &str) {
    let unit = &units("a.v", &format!("module m(input i); {body} endmodule"))[0];
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(
        squeeze(unit.listing.text()),
        squeeze(&format!("module m(input i); {expected} endmodule"))
    );
}

#[test]
fn cuts_a_file_into_units() {
    let text = "typedef int t; class c; endclass (* keep *) module a; module \\b+ (input i); endmodule : \\b+ \n\
                package automatic p; endpackage";
    let found: Vec<_> = units("a.sv", text)
        .into_iter()
        .map(|u| (u.kind, u.name, u.fault.is_some()))
        .collect();
    let expected = [
        (UnitKind::Loose, "", false),
        (UnitKind::Module, "a", true),
        (UnitKind::Module, "b+", false),
        (UnitKind::Package, "p", false),
    ];
    assert_eq!(
        found,
        expected.map(|(kind, name, broken)| (kind, name.to_owned(), broken))
    );
}

#[test]
fn a_module_that_an_undefined_macro_names_is_called_by_the_macro() {
    let text = "module `A (input i); endmodule module `B #(P = 1); endmodule module `C; endmodule";
    let units = units("a.v", text);
    assert!(units.iter().all(|unit| unit.fault.is_some()));
    let names = Vec::from_iter(units.into_iter().map(|unit| unit.name));
    assert_eq!(names, ["A", "B", "C"]);
}

#[test]
fn finds_instances_and_nothing_like_them() {
    let text =
        "module m(input i); a #(1) u(i); b v[1:0] (.x(i)), w(i); function t f(input x); endfunction
                always @* begin : label call(i); #D call(i); end and g(o, i, i);
                case (P) default: c x(); endcase endmodule";
    let instances = &units("a.sv", text)[0].facts.instances;
    let found: Vec<_> = instances
        .iter()
        .map(|found| (&found.module[..], found.sets_parameters))
        .collect();
    assert_eq!(found, [("a", true), ("b", false), ("c", false)]);
}

#[test]
fn finds_the_parameters_that_can_be_set() {
    let text = "module m import p::*; #(int A = f(1, 2), B, localparam C = 1, D = 2, parameter t E [2] = 3)
                (input i); parameter [1:0] F = 1, G = 2; localparam H = 1; endmodule";
    let unit = &units("a.sv", text)[0];
    let names: Vec<&str> = unit
        .facts
        .parameters
        .iter()
        .map(|found| &found.0[..])
        .collect();
    assert_eq!(names, ["A", "B", "E", "F", "G"]);
}

#[test]
fn drops_what_only_a_simulator_runs() {
    rewrites("initial void'($value$plusargs(\"n=%d\", n));", "initial ;");
    rewrites(
        "initial if (N) $finish; else $display(\"%d\", $time);",
        "initial if (N) ; else ;",
    );
    rewrites(
        "import \"DPI-C\" function int system(string s); final begin x = 1; end wire w;",
        "wire w;",
    );
}

#[test]
fn keeps_assertions_about_one_cycle() {
    rewrites(
        "always @* if (a) assert (b) else $error; else c = 1;",
        "always @* if (a) assert (b); else c = 1;",
    );
    rewrites(
        "always @* if (a) assert (b); else c = 1;",
        "always @* if (a) assert (b); else c = 1;",
    );
    rewrites(
        "l: assume property (@(posedge c) disable iff (r) a |-> b) else $error(\"\");",
        "always @(posedge c) if (!(r)) if (a) assume (b);",
    );
    rewrites(
        "cover property (@(posedge c) a == 1);",
        "always @(posedge c) cover (a == 1);",
    );
}

#[test]
fn leaves_out_assertions_over_time() {
    rewrites(
        "assert property (@(posedge c) a |=> b); assume property (@(posedge c) a ##1 b);",
        ";;",
    );
    rewrites("always @* restrict (a);", "always @* ;");
    rewrites("property p; a; endproperty assume property (p);", ";");
    rewrites(
        "default disable iff (r); assume property (@(posedge c) a);",
        ";",
    );
}

#[test]
fn escapes_verilog_names_that_became_keywords() {
    rewrites(
        "reg [1:0] bit, final; logic l = bit;",
        "reg [1:0] \\bit , \\final ; logic l = \\bit ;",
    );
}

#[test]
fn tells_test_benches_from_designs() {
    let is_skipped = |text: &str| units("a.v", text)[0].simulation_only.is_some();
    assert!(is_skipped("module tb; dut d(); endmodule"));
    assert!(is_skipped(
        "module clock(output reg c); always #5 c = !c; endmodule"
    ));
    assert!(is_skipped(
        "module log(input c); always @(c) $display(c); endmodule"
    ));
    assert!(is_skipped(
        "module drive(input c, output reg d); initial begin @(c) d = 1; end endmodule"
    ));
    assert!(is_skipped(
        "module late(input c, output reg d); always @(c) begin repeat (9) @(c); d = 1; end endmodule"
    ));
    assert!(is_skipped(
        "module clock(input on, output reg c); always @(posedge on) while (on) #5 c = !c; endmodule"
    ));
    let measures =
        "time at; always @(posedge c) begin if ($time - at < 9) $display; at = $time; q <= !q; end";
    let checks = "specify $width(posedge c, 2); endspecify";
    let chip = |body: String| format!("module chip(input c, output reg q); {body} endmodule");
    assert!(is_skipped(&chip(format!("{measures} {checks}"))));
    assert!(is_skipped(&chip(format!("always @(c) #2 q = c; {checks}"))));
    assert!(!is_skipped(&chip(measures.into())));
    assert!(!is_skipped(&chip(format!(
        "always @(posedge c) q <= !q; {checks}"
    ))));
    assert!(!is_skipped(
        "module m(input c, output reg q); initial q = 0; always @(c) q <= #1 c; endmodule"
    ));
}

#[test]
fn a_syntax_error_does_not_pass_for_a_test_bench() {
    for text in [
        "module m(input a, output b; endmodule",
        "module m input a); endmodule",
        "module m(`PORTS); endmodule",
        "module m;",
        "module m(input c, output q); initial begin q = 0; always @(c) begin @(c) q = 1; end endmodule",
        "module m(input c, output q); initial q = 0 always @(c) q = 1; endmodule",
    ] {
        assert_eq!(units("a.v", text)[0].simulation_only, None, "{text}");
    }
    assert!(
        units("a.v", "`include \"uvm.svh\"\nmodule tb; `LOG endmodule")[0]
            .simulation_only
            .is_some()
    );
}

#[test]
fn what_a_simulator_would_answer_is_any_value_of_its_type() {
    rewrites(
        "always @(posedge c) if ($random < 0) t <= $time;",
        "wire signed [31:0] random$0 = 32'sbx; wire [63:0] time$2 = 64'bx;
         always @(posedge c) if ((random$0 ^ 32'sbx) < 0) t <= (time$2 ^ 64'bx);",
    );
    rewrites("initial r = $random;", "initial r = 32'sbx;");
}

#[test]
fn a_specparam_keeps_its_value() {
    rewrites(
        "specparam [3:0] A = 2, B = 1:2:3; specify specparam C = 4; (a => b) = C; endspecify",
        "localparam [3:0] A = 2; localparam [3:0] B = 2; localparam C = 4;",
    );
}

#[test]
fn keeps_the_errors_of_elaboration() {
    rewrites(
        "if (N < 1) $fatal(1, \"too small\", N); else $info(\"fine\");",
        "if (N < 1) $error(\"too small\"); else ;",
    );
}

#[test]
fn mends_what_only_the_grammar_refuses() {
    rewrites(
        "assign a = $clog2((N))'(b);",
        "assign a = ($clog2((N)))'(b);",
    );
    rewrites(
        "generate begin : b a u(.x(i),); end endgenerate",
        "generate if (1) begin : b a u(.x(i)); end endgenerate",
    );
}

#[test]
fn finds_instances_beside_text_that_cannot_be_parsed() {
    for junk in [
        "always @(posedge) if else",
        "case ( ;",
        "wire [ ;",
        "@ # begin :",
    ] {
        let text =
            format!("module m(input i); a u(i); {junk} ; b #(2) v(.x(i)); c w(i, i); endmodule");
        let instances = &units("a.sv", &text)[0].facts.instances;
        let found = Vec::from_iter(instances.iter().map(|instance| instance.module.as_str()));
        assert_eq!(found, ["a", "b", "c"], "{junk}");
    }
}

#[test]
fn finds_the_ports_that_may_be_interfaces() {
    let ports = |text| units("a.sv", text).remove(0).facts.typed_ports;
    let pairs = |names: &[&str]| {
        Vec::from_iter(
            names
                .iter()
                .map(|&name| ("bus".to_owned(), name.to_owned())),
        )
    };
    assert_eq!(
        ports("module m(bus.rx a, b, bus c [2], input t d, e, p::t f); endmodule"),
        pairs(&["a", "b", "c"])
    );
    assert_eq!(
        ports("module m(a, b); bus.rx a; input b; endmodule"),
        pairs(&["a"])
    );
}

#[test]
fn default_nettype_none_holds_until_it_is_changed() {
    let text =
        "`default_nettype none\nmodule a; endmodule\n`default_nettype wire\nmodule b; endmodule";
    let forbids = Vec::from_iter(
        units("a.v", text)
            .iter()
            .map(|unit| unit.forbids_implicit_nets),
    );
    assert_eq!(forbids, [true, false]);
}

#[test]
fn an_else_stays_with_the_nearest_if() {
    rewrites(
        "always @* if (a) for (;;) if (b) x = 1; else if (c) $display; always @* if (a) x = 1; else if (b) x = 2;",
        "always @* if (a) for (;;) begin if (b) x = 1; else if (c) ; end always @* if (a) x = 1; else if (b) x = 2;",
    );
    rewrites(
        "always @* if (p) if (q) if (a) unique if (b) x = 1; else x = 2; else x = 3;",
        "always @* if (p) if (q) begin if (a) begin unique if (b) x = 1; else x = 2; end else x = 3; end",
    );
    rewrites("final if (a) if (b) x = 1; else x = 2;", "");
}
