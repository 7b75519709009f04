//! Parameters, black boxes, faults and SystemVerilog.

use super::*;

const CHILD: &str =
    "module child #(parameter W = 8) (input clk, input [W-1:0] d, output reg [W-1:0] q);
  always @(posedge clk) if (d != 90) q <= d;
endmodule
";

#[test]
fn a_module_gets_the_parameters_of_its_instance_or_of_the_user() {
    let sandbox = Sandbox::new();
    let parent = "module parent #(parameter N = 12) (input clk, input [N-1:0] d, output [N-1:0] q);
                  child #(.W(N)) u(clk, d, q); endmodule";
    sandbox.write("child.v", CHILD).write("parent.v", parent);
    for yosys in both_yosys() {
        for (args, value) in [
            (&["child.v"][..], "8'h5a"),
            (&["."], "12'h05a"),
            (&[".", "-P", "N=16"], "16'h005a"),
            (&[".", "-P", "child.W=20"], "20'h0005a"),
        ] {
            let found = sandbox
                .check_with(&yosys, args)
                .exits(1)
                .each_finding("message");
            assert!(
                found.contains(value) && found.matches("never").count() == 1,
                "{args:?}: {found}"
            );
        }
    }
}

#[test]
fn a_broken_module_hides_neither_its_neighbour_nor_its_parent() {
    let broken = "module broken(input a, output y);\n  assign y = a +;\nendmodule\n";
    let parent = HOLE.replace(
        "endmodule",
        "wire y; broken b(clk, y); pll p[1:0] (.clk(clk));\nendmodule",
    );
    let sandbox = Sandbox::new();
    sandbox.write("all.v", format!("{broken}{parent}{CHILD}"));
    for yosys in both_yosys() {
        let run = sandbox.check_with(&yosys, &["all.v"]).exits(2);
        assert_eq!(run.places(), ["all.v:5:25", "all.v:9:25"]);
        let reason = run.module_named("broken")["reason"].to_string();
        assert!(
            reason.contains("all.v:2:1") && reason.contains("help: "),
            "{reason}"
        );
        let assumptions = run.module_named("hole")["assumptions"].to_string();
        assert!(
            assumptions.contains("`broken`") && assumptions.contains("`pll`"),
            "{assumptions}"
        );
    }
}

#[test]
fn debug_output_and_assertions_cost_no_module() {
    let extra = "initial begin $display(\"%t\", $time); if ($test$plusargs(\"x\")) $finish; end
        always @(posedge clk) if (d == 1) begin $fwrite(1, \"%d\", d); $stop; end
        later: assert property (@(posedge clk) d == 1 |=> q == 1) else $error(\"lost\");
        now: assert property (@(posedge clk) disable iff (!d) d[0] |-> d != 2);
        endmodule";
    let sandbox = Sandbox::new();
    sandbox.write("hole.sv", HOLE.replace("endmodule", extra));
    for yosys in both_yosys() {
        let run = sandbox
            .check_with(&yosys, &[])
            .exits(1)
            .says("hole.sv:5 was left out");
        assert_eq!(run.places(), ["hole.sv:2:25"]);
    }
}

#[test]
fn a_memory_image_is_found_beside_the_source() {
    let rom = "module rom #(parameter IMAGE = \"\") (input clk, input a, output reg [3:0] q);
        reg [3:0] words [0:1];
        initial begin words[0] = 0; words[1] = 0; if (IMAGE != \"\") $readmemh(IMAGE, words); end
        always @(posedge clk) q <= words[a];\nendmodule
        module top(input clk, input a, output reg hit); wire [3:0] q; rom #(\"my rom.hex\") r(clk, a, q);
        always @(posedge clk) if (q == 4'hc) hit <= !hit;\nendmodule";
    let sandbox = Sandbox::new();
    sandbox.write("rtl/rom.v", rom);
    for yosys in both_yosys() {
        let notes = sandbox
            .check_with(&yosys, &[])
            .exits(0)
            .field("top", "notes");
        assert!(
            notes.contains("`my rom.hex` was not found, so `words`"),
            "{notes}"
        );
    }
    sandbox.write("rtl/my rom.hex", "\u{feff}3\r\nc\r\n");
    for yosys in both_yosys() {
        let run = sandbox.check_with(&yosys, &[]).exits(0);
        assert_eq!(run.field("top", "notes"), "null");
    }
}

const PACKAGES: [(&str, &str); 2] = [
    (
        "a_types.sv",
        "package types; typedef struct packed { logic [sizes::W-1:0] data; } word_t; endpackage",
    ),
    (
        "z_sizes.sv",
        "package sizes; localparam int W = 8; endpackage",
    ),
];
const STORE: &str =
    "module store import types::*; (input logic clk, input word_t d, output logic [7:0] q);
  always_ff @(posedge clk) if (d.data inside {[0:89], [91:255]}) q <= d.data;
endmodule
";

#[test]
fn system_verilog_goes_through_slang() {
    let sandbox = Sandbox::new();
    for (name, text) in PACKAGES {
        sandbox.write(name, text);
    }
    sandbox.write("store.sv", STORE);
    assert_eq!(
        sandbox
            .check_with(&pinned_yosys(), &["store.sv"])
            .exits(1)
            .places(),
        ["store.sv:2:28"]
    );
    sandbox
        .check_with(&system_yosys(), &["store.sv"])
        .exits(2)
        .says("store.sv:1:14")
        .says("pqe setup yosys");
}

#[test]
fn an_interface_port_is_a_free_input() {
    let source = "interface bus; logic [7:0] d; modport sink(input d); endinterface
module sink(input logic clk, bus.sink b, output logic [7:0] q);
  always_ff @(posedge clk) if (b.d != 8'h5a) q <= b.d;
endmodule";
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox
            .write("a.sv", source)
            .check_with(&pinned_yosys(), &[])
            .exits(1)
            .places(),
        ["a.sv:3:28"]
    );
}

#[test]
fn declarations_outside_modules_reach_those_that_use_them() {
    let sandbox = Sandbox::new();
    let typed = HOLE.replace("[7:0] d", "byte_t d");
    sandbox.write(
        "types.svh",
        "`ifndef T\n`define T\ntypedef logic [7:0] byte_t;\n`endif",
    );
    sandbox.write("lost.sv", "localparam LOST = 90;");
    sandbox.write(
        "a.sv",
        format!("`include \"types.svh\"\n{}", typed.replace("8'h5a", "LOST")),
    );
    let second = typed
        .replace("hole", "second")
        .replace("endmodule", "hole h(clk, d, );\nendmodule");
    sandbox.write("b.sv", format!("`include \"types.svh\"\n{second}"));
    for yosys in both_yosys() {
        assert_eq!(
            sandbox
                .check_with(&yosys, &["lost.sv", "a.sv", "b.sv"])
                .exits(1)
                .places(),
            ["a.sv:3:25", "b.sv:3:25"]
        );
    }
}

#[test]
fn under_slang_states_keep_their_names() {
    let source =
        "package states; typedef enum logic [1:0] {IDLE, RUN, DRAIN} state_e; localparam go = 1; endpackage
module machine import states::*; #(parameter int LAST = 3, parameter int TABLE [2] = '{1, 2})
    (input logic clk, rst, go, output state_e state, output logic done);
  assign done = state == DRAIN;
  always_ff @(posedge clk)
    if (rst) state <= IDLE;
    else if (state == IDLE && go) state <= RUN;
    else if (state == IDLE && go) state <= DRAIN;
    else state <= IDLE;
endmodule";
    let sandbox = Sandbox::new();
    let run = sandbox
        .write("a.sv", source)
        .check_with(&pinned_yosys(), &[])
        .exits(1);
    assert!(run.each_finding("message").contains("`DRAIN`"), "{run:?}");
}

#[test]
fn under_slang_a_complete_case_is_no_loop() {
    let source = "package p; endpackage
module pick import p::*; (input logic [1:0] a, output logic [1:0] x, y, z);
  always_comb if (a inside {1, 2}) x = 1; else if (a[0]) x = 2; else x = 0;
  always_comb case (a) 0: y = 1; 1: y = 0; 2: y = 3; 3: y = 2; endcase
  always_comb unique case (a) 0: z = 1; 1: z = 2; endcase
endmodule";
    Sandbox::new()
        .write("a.sv", source)
        .check_with(&pinned_yosys(), &[])
        .exits(0);
}

#[test]
fn an_array_of_interfaces_can_be_a_port_of_a_top() {
    let source = "interface bus #(W = 8); logic [W-1:0] d; modport sink(input d); endinterface
module sink #(parameter N = 2) (input logic clk, bus.sink b[N], output logic [7:0] q);
  always_ff @(posedge clk) if (b[N-1].d != 8'h5a) q <= b[N-1].d;
  localparam W = b.W;
endmodule";
    let run = Sandbox::holding("a.sv", source).check_json(&[]).exits(1);
    assert_eq!(run.places(), ["a.sv:3:28"]);
}

#[test]
fn a_defparam_reaches_any_depth() {
    let above = "module middle(input clk, input [11:0] d); child c(clk, d, ); endmodule
                 module top(input clk, input [11:0] d); middle m(clk, d); defparam m.c.W = 12; endmodule";
    let sandbox = Sandbox::holding("a.v", &format!("{CHILD}{above}"));
    for yosys in both_yosys() {
        let messages = sandbox
            .check_with(&yosys, &[])
            .exits(1)
            .each_finding("message");
        assert!(messages.contains("12'h05a"), "{messages}");
    }
}

#[test]
fn a_parent_that_fails_costs_its_child_nothing() {
    let parent =
        "module parent(input clk); wire w = misspelt; child #(.W(12)) u(clk, , ); endmodule";
    let sandbox = Sandbox::holding("a.v", &format!("{CHILD}{parent}"));
    for yosys in both_yosys() {
        let run = sandbox.check_with(&yosys, &[]).exits(2);
        assert!(run.each_finding("message").contains("8'h5a"), "{run:?}");
    }
}

#[test]
fn an_interface_port_needs_no_modport() {
    let source = "interface bus; logic [7:0] d, q; logic seen; endinterface
module sink(input logic clk, bus b);
  logic [7:0] q; assign b.q = q;
  always_ff @(posedge clk) if (b.d != 8'h5a) q <= b.d;
  flag f(.clk, .in(b.d), .out(b.seen));
endmodule
module flag(input logic clk, input logic [7:0] in, output logic out); assign out = in inside {1, 2}; endmodule
module top(input logic clk, input logic [7:0] d); bus b(); assign b.d = d; sink s(clk, b); endmodule";
    let run = Sandbox::holding("a.sv", source).check_json(&[]).exits(1);
    assert_eq!(run.places(), ["a.sv:4:28"]);
    assert_eq!(run.field("top", "unread_children"), "null");
}

#[test]
fn a_parent_that_is_not_checked_gives_its_parameters_without_its_other_children() {
    let parent = "module parent(input clk, input [11:0] d, output [11:0] q);
                    wire [11:0] e; other o(clk, d, e); middle #(12) m(clk, e, q); endmodule
                  module middle #(parameter N = 9) (input clk, input [N-1:0] d, output [N-1:0] q);
                    child #(.W(N)) u(clk, d, q); endmodule";
    let other = "module other(input clk, input [11:0] d, output reg [11:0] q);
                   always @(posedge clk) q <= d; endmodule";
    let sandbox = Sandbox::new();
    sandbox
        .write("pqe.toml", "files = ['*.v']")
        .write("child.v", CHILD);
    sandbox.write("parent.v", parent).write("other.v", other);
    for yosys in both_yosys() {
        let alone = sandbox
            .check_with(&yosys, &["child.v", "--no-cache"])
            .exits(1);
        let whole = sandbox.check_with(&yosys, &["--no-cache"]).exits(1);
        assert!(alone.each_finding("message").contains("12'h05a"));
        assert_eq!(alone.module_named("child"), whole.module_named("child"));
    }
}

#[test]
fn equal_parameters_under_two_roots_are_one_set() {
    let parent = |name: &str, ports: &str| {
        format!(
            "module {name}({ports});\n  child #(.W(12)) u(.clk(clk), .d(d), .q(q));\nendmodule\n"
        )
    };
    let sandbox = Sandbox::new();
    sandbox
        .write("child.v", CHILD)
        .write(
            "a.v",
            parent("a", "input clk, input [11:0] d, output [11:0] q"),
        )
        .write(
            "b.v",
            parent("b", "output [11:0] q, input [11:0] d, input clk"),
        );
    for yosys in both_yosys() {
        let notes = sandbox
            .check_with(&yosys, &["."])
            .exits(1)
            .each_finding("notes");
        assert!(
            notes.contains("proved") && !notes.contains("sets of parameters"),
            "{notes}"
        );
    }
}
