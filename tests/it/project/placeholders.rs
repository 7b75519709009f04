//! Defaults that are not meant to be used.

use super::*;

/// With any width from 2 up, `q` never holds 2.
fn library(parameters: &str) -> String {
    format!(
        "module store #({parameters}) (input logic clk, input logic [W-1:0] d, output logic [W-1:0] q);
           always @(posedge clk) if (d != 2) q <= d;
         endmodule\n"
    )
}

#[test]
fn what_is_found_under_a_guess_is_information() {
    for default in ["", "= 0", "= 32'd0", "= -1", "= \"unset\""] {
        let sandbox = Sandbox::holding("a.sv", &library(&format!("parameter W {default}")));
        for yosys in both_yosys() {
            let run = sandbox.check_with(&yosys, &[]).exits(0);
            assert_eq!(run.each_finding("severity"), "\"information\"", "{default}");
            assert!(run.each_finding("notes").contains("W = 4"), "{run:?}");
            assert!(
                run.field("store", "notes").contains("parameters.store.W"),
                "{run:?}"
            );
        }
    }
}

#[test]
fn the_values_of_the_user_or_of_an_instance_are_no_guess() {
    let parent = "module parent(input clk, input [5:0] d); store #(6) u(clk, d, ); endmodule";
    let sandbox = Sandbox::holding("store.sv", &library("parameter W = -1"));
    sandbox.write("parent.sv", parent);
    for args in [&["."][..], &["store.sv", "-P", "store.W=6"]] {
        let run = sandbox.check_json(args).exits(1);
        assert_eq!(run.field("store", "notes"), "null");
    }
}

#[test]
fn a_default_that_the_module_handles_is_kept() {
    let parameters = "parameter TAG = 0, LOW = -1, MODE = \"fast\", type T = logic, \
                      parameter W = MODE == \"fast\" ? 4 : 8";
    let body = "logic [TAG-1:0] tag; logic [3:LOW] fraction; T other;
                assign tag = TAG > 0 ? d : 0;\nendmodule";
    let source = library(parameters).replace("endmodule", body);
    let run = Sandbox::holding("a.sv", &source).check_json(&[]).exits(1);
    assert_eq!(run.field("store", "notes"), "null");
}

#[test]
fn a_placeholder_is_not_passed_on() {
    let parent = "module parent #(N = 0) (input clk); store #(.W(N)) u(clk, , ); endmodule";
    let source = library("parameter W = 8") + parent;
    let run = Sandbox::holding("a.sv", &source).check_json(&[]).exits(1);
    assert!(run.field("parent", "notes").contains("N = 4"), "{run:?}");
    assert!(run.each_finding("message").contains("8'"), "{run:?}");
}

#[test]
fn a_type_gets_the_fields_that_are_used() {
    let source =
        "module user #(parameter type T = logic) (input logic clk, input T t [2], output logic q);
                    always @(posedge clk) q <= t[0].valid && t[1].head.last;
                  endmodule";
    let run = Sandbox::holding("a.sv", source).check_json(&[]).exits(0);
    let expected =
        "T = struct packed { struct packed { logic [3:0] last; } head; logic [3:0] valid; }";
    assert!(run.field("user", "notes").contains(expected), "{run:?}");
}

#[test]
fn if_no_guess_works_the_parameter_is_named() {
    let source =
        library("parameter W").replace("endmodule", "wire [7:0] top = W + misspelt;\nendmodule");
    Sandbox::holding("a.sv", &source)
        .check_json(&[])
        .exits(2)
        .says("its defaults are placeholders")
        .says("`parameters.store.W = VALUE`");
}

#[test]
fn parameters_that_the_module_refuses_give_only_information() {
    let source = library("parameter W = 8")
        .replace("endmodule", "if (W < 9) $error(\"too narrow\");\nendmodule");
    let run = Sandbox::holding("a.sv", &source).check_json(&[]).exits(0);
    assert_eq!(run.each_finding("severity"), "\"information\"");
    assert!(
        run.field("store", "notes").contains("too narrow"),
        "{run:?}"
    );
}

#[test]
fn what_is_found_with_a_number_for_a_struct_is_only_a_hint() {
    let design = "typedef struct packed { int width; int depth; } options_t;
        module m #(parameter options_t P) (input clk, input [7:0] d, output logic [7:0] q);
          logic [7:0] wide;
          if (P.width == 32) assign wide = d;
          always @(posedge clk) q <= wide;
        endmodule";
    let project = Sandbox::holding("a.sv", design);
    let run = project.check_json(&[]).exits(0).says("placeholders");
    assert_eq!(run.each_finding("rule"), "");
    let run = project.check_json(&["--all"]).exits(0);
    assert!(
        run.each_finding("rule").contains("undriven-signal"),
        "{run:?}"
    );
}

/// `extra_t` has fields only for a child that is switched off. `broken` is more of the parent's children.
fn core(broken: &str) -> Sandbox {
    let parent = format!(
        "module core #(parameter type extra_t = logic, parameter bit HAS_EXTRA = 0) (input logic clk, input logic [5:0] d, output logic q);
           extra_t extra;
           if (HAS_EXTRA) assign q = extra.valid;
           store #(6) u(clk, d, );
           {broken}
         endmodule"
    );
    let sandbox = Sandbox::holding("store.sv", &library("parameter W = -1"));
    sandbox.write("core.sv", &parent);
    sandbox.write("pqe.toml", "files = [\"*.sv\"]");
    sandbox
}

#[test]
fn a_type_whose_fields_only_idle_code_needs_is_no_placeholder() {
    for args in [&["."][..], &["store.sv"]] {
        let run = core("").check_json(args).exits(1);
        assert_eq!(run.field("store", "notes"), "null");
        assert!(run.each_finding("message").contains("6'"), "{run:?}");
    }
}

#[test]
fn a_broken_child_does_not_make_a_type_a_placeholder() {
    let sandbox = core("broken b();");
    sandbox.write(
        "broken.sv",
        "module broken; wire a = nowhere + 1; endmodule",
    );
    let run = sandbox.check_json(&["store.sv"]).exits(1);
    assert!(run.each_finding("message").contains("6'"), "{run:?}");
}

#[test]
fn options_that_are_all_zeros_give_only_hints_to_a_module_that_is_switched_off() {
    let source = "package options_pkg;
                    typedef struct packed { bit wide; int unsigned lanes; } options_t;
                    localparam options_t EMPTY = '0, REAL = '{wide: 1, lanes: 2};
                  endpackage
                  module lane #(options_pkg::options_t OPTIONS = options_pkg::EMPTY) (input logic clk, d, output logic q);
                    logic next;
                    if (OPTIONS.wide) assign next = d;
                    always @(posedge clk) q <= next;
                  endmodule
                  module core #(bit HAS_LANE = 0) (input logic clk, d, output logic q);
                    if (HAS_LANE) lane #(options_pkg::REAL) u(.*);
                    else assign q = d;
                  endmodule";
    let run = Sandbox::holding("a.sv", source)
        .check_json(&["--all"])
        .exits(0);
    assert!(run.field("lane", "notes").contains("all zeros"), "{run:?}");
    assert!(
        run.each_finding("message")
            .contains("nothing drives `next`"),
        "{run:?}"
    );
}
