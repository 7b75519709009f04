//! What one front end refuses or misreads.

use super::*;

/// A module with some inputs, an output `q`, and this body on its second line.
pub fn module(body: &str) -> Sandbox {
    let ports = "input wire clk, rst, set, input wire [7:0] d, output reg [7:0] q";
    Sandbox::holding("a.sv", &format!("module m({ports});\n{body}\nendmodule\n"))
}

/// `q` never holds 0x5a, and `read_slang` was what read it.
#[track_caller]
pub fn assert_slang_finds_the_hole(body: &str) {
    let run = module(body).check_json(&["--all"]);
    assert!(run.each_finding("message").contains("5a"), "{run:?}");
    assert!(
        !run.field("m", "assumptions").contains("read_verilog"),
        "{run:?}"
    );
}

#[test]
fn slang_reads_a_check_beside_an_asynchronous_reset() {
    let work = "if (rst) q <= 0; else if (d != 8'h5a) q <= d;";
    for statements in [
        format!("assert (rst || !set); {work}"),
        format!("{work} assert (rst || !set);"),
        format!("if (!rst) assert (!set) else $error(\"set\"); {work} $display(q);"),
    ] {
        assert_slang_finds_the_hole(&format!(
            "always @(posedge clk, posedge rst) begin {statements} end"
        ));
    }
}

#[test]
fn slang_reads_a_hint_on_an_array_that_is_no_memory() {
    assert_slang_finds_the_hole(
        "(* ram_style = \"registers\" *) logic [7:0] lanes [2];
         assign lanes[0] = d; assign lanes[1] = ~d;
         always @(posedge clk) if (d != 8'h5a) q <= lanes[0];",
    );
}

#[test]
fn a_range_among_labels_is_written_with_inside() {
    let run = module(
        "always @(posedge clk) case (d) inside [8'd1:8'd9]: q <= 1; 8'd5: q <= 2; default: q <= 3; endcase",
    )
    .check_json(&["--all"]);
    assert!(run.stdout.contains("d inside {[8'd1:8'd9]}"), "{run:?}");
}

#[test]
fn a_package_may_be_imported_late_and_have_static_functions() {
    let text = "package p;
        typedef struct packed { bit [3:0] high, low; } pair_t;
        function bit [7:0] swapped(pair_t pair, bit [1:0] how);
          bit [7:0] result;
          case (how) 0, 1: result = {pair.low, pair.high}; 2, 3: result = pair; endcase
          return result;
        endfunction
      endpackage
      module m(input clk, set, input pair_t d, output bit [7:0] q);
        import p::*;
        wire [7:0] seen = swapped(d, {2{set}});
        always @(posedge clk) if (set ? seen != 8'h5a : seen != 8'ha5) q <= d;
      endmodule";
    let run = Sandbox::holding("a.sv", text).check_json(&[]).exits(1);
    assert!(run.each_finding("message").contains("5a"), "{run:?}");
    run.says("taken as `automatic`");
}

#[test]
fn a_member_of_an_enum_may_have_a_value_of_another_width() {
    assert_slang_finds_the_hole(
        "typedef enum logic [7:0] { LOW = 2'b01, BAD = 12'h05a } code_t;
         always @(posedge clk) if (d != BAD) q <= d;",
    );
}

#[test]
fn what_yosys_cannot_do_with_a_modport_is_named() {
    let bus = "interface bus; logic go, on; modport plain(input go); modport gated(input .go(go && on)); endinterface";
    let child = |modport: &str| {
        format!(
            "module child(input clk, bus.{modport} b, output reg q); always @(posedge clk) q <= b.go; endmodule"
        )
    };
    let parent = "\nmodule parent(input clk, bus b, output q); child c(clk, b, q); endmodule";
    for (modules, why) in [
        (
            child("gated"),
            "a.sv:1:75: Yosys cannot read a modport that renames or computes a member",
        ),
        (
            child("plain") + parent,
            "passes on an interface port that has no modport",
        ),
    ] {
        Sandbox::holding("a.sv", &format!("{bus}\n{modules}\n"))
            .check_json(&[])
            .says(why);
    }
}

#[test]
fn an_asynchronous_reset_may_share_its_test() {
    for (events, test) in [
        ("posedge rst", "rst || set"),
        ("negedge rst", "(d == 0 && set) | (~rst)"),
        ("negedge rst, posedge set", "rst == 1'b0 || set"),
    ] {
        let body = format!(
            "always @(posedge clk, {events}) if ({test}) begin : clear q <= 1; end : clear
             else if (d != 8'h5a) q <= d;"
        );
        for yosys in both_yosys() {
            let run = module(&body).check_with(&yosys, &[]).exits(1);
            assert!(run.each_finding("message").contains("5a"), "{run:?}");
            assert!(run.field("m", "assumptions").contains("reset by `rst`"));
        }
    }
}

#[test]
fn the_work_of_a_shared_reset_may_stand_in_the_else() {
    for (events, test) in [
        ("negedge rst", "rst && !set"),
        ("posedge rst", "!set & (rst == 1'b0)"),
    ] {
        let body = format!(
            "always @(posedge clk, {events})
               if ({test}) begin if (d != 8'h5a) q <= d; end else begin : clear q <= 1; end"
        );
        for yosys in both_yosys() {
            let run = module(&body).check_with(&yosys, &[]).exits(1);
            assert!(run.each_finding("message").contains("5a"), "{run:?}");
            assert!(run.field("m", "assumptions").contains("reset by `rst`"));
        }
    }
}

#[test]
fn a_reduction_may_be_negated_without_brackets() {
    for test in [
        "!&(~d ^ 8'h5a)",
        "! (!|(d ^ 8'h5a))",
        "d != 8'h5a || !^8'd1",
        "d != 8'h5a && !^~8'd1",
        "d != 8'h5a && !~^8'd1",
        "!~|(d ^ 8'h5a)",
        "(2'd0 ^!&(~d ^ 8'h5a)) == 2'd1",
    ] {
        assert_slang_finds_the_hole(&format!("always @(posedge clk) if ({test}) q <= d;"));
    }
}

#[test]
fn a_loop_ends_at_a_bound_that_is_joined_bit_by_bit() {
    for test in ["(i < 8) & !differs", "(~differs & i <= 7 & 1'b1)"] {
        assert_slang_finds_the_hole(&format!(
            "localparam [7:0] LOST = 8'h5a; integer i; reg differs;
             always @(posedge clk) begin
               differs = 0;
               for (i = 0; {test}; i = i + 1) differs = d[i] != LOST[i];
               if (differs) q <= d;
             end"
        ));
    }
}

#[test]
fn an_argument_may_be_called_a_wire() {
    assert_slang_finds_the_hole(
        "function passes(wire [7:0] x, wire is_open); passes = x != 8'h5a && is_open; endfunction
         always @(posedge clk) if (passes(d, 2'b11)) q <= d;",
    );
}

#[test]
fn a_signal_of_a_generate_block_may_be_used_outside_it() {
    for (open, close) in [("generate", "endgenerate"), ("", "")] {
        assert_slang_finds_the_hole(&format!(
            "always @* passes = d != 8'h5a;
             {open} if (1) begin
               if (1) begin reg spare, passes; always @(posedge clk) if (passes) q <= d; end
             end {close}"
        ));
    }
}

#[test]
fn a_block_with_two_clocks_is_named_as_not_understood() {
    let run = module("always @(posedge clk, posedge set) if (d != 8'h5a) q <= d;").check_json(&[]);
    assert!(
        run.field("m", "assumptions")
            .contains("a.sv:2 has no one clock"),
        "{run:?}"
    );
}

#[test]
fn a_missing_image_may_be_of_a_declared_type() {
    let body = "typedef logic [7:0] word_t; word_t rom [256]; initial $readmemh(\"lost.hex\", rom);
                always @(posedge clk) if (rom[d] == 7) q <= d;";
    let run = module(body).check_json(&[]).exits(0);
    run.says("can start with any contents");
}

#[test]
fn slang_reads_both_kinds_of_assignment_on_one_variable() {
    for body in [
        "initial q <= 0; always @(posedge clk) if (d != 8'h5a) q <= d;",
        "always @(posedge clk) if (rst) q <= 0; else begin q = d; if (q == 8'h5a) q = 0; end",
        "always @(posedge clk) begin if (q == 1) q <= 2; else if (d != 8'h5a) q = d; end",
    ] {
        assert_slang_finds_the_hole(body);
    }
}

#[test]
fn assignments_that_cannot_be_swapped_keep_their_meaning() {
    let body = "always @(posedge clk) begin q <= d; q = 0; end";
    let run = module(body).check_json(&["--all"]).exits(0);
    assert!(
        run.field("m", "assumptions")
            .contains("as `read_slang` failed: a.sv:2"),
        "{run:?}"
    );
}

#[test]
fn a_read_after_a_blocking_write_sees_the_new_word() {
    assert_slang_finds_the_hole(
        "reg [7:0] ram [0:65535]; reg [15:0] at;
         always @(posedge clk) begin at <= {at[7:0], d}; ram[at] = d; if (ram[at] != 8'h5a) q <= d; end",
    );
}

#[test]
fn a_parameter_of_any_type_costs_no_module() {
    for declaration in [
        "parameter real PERIOD = 12.5; localparam HALF = PERIOD / 2; localparam BAD = 8'h5a;",
        "parameter TABLE [2] = '{1, 90}; localparam BAD = TABLE[1];",
        "parameter string NAME = \"\"; localparam BAD = 8'h5a;",
    ] {
        assert_slang_finds_the_hole(&format!(
            "{declaration} always @(posedge clk) if (d != BAD) q <= d;"
        ));
    }
    let real = "parameter real PERIOD = 12.5; always @(posedge clk) if (d != 90) q <= d;";
    module(real).check_with(&system_yosys(), &[]).exits(1);
}

#[test]
fn a_name_that_cannot_be_resolved_is_reported() {
    for yosys in both_yosys() {
        module("localparam LIMIT = 3; always @(posedge clk) q <= d == LIMTI;")
            .check_with(&yosys, &[])
            .exits(2)
            .says("a.sv:2:55: `LIMTI` is not declared")
            .says("did you mean `LIMIT`?");
    }
}

#[test]
fn an_implicit_net_is_refused_only_under_nettype_none() {
    let sandbox = module("assign load = set; always @(posedge clk) if (load) q <= d;");
    for yosys in both_yosys() {
        sandbox.check_with(&yosys, &[]).exits(0);
    }
    sandbox.write(
        "a.sv",
        format!("`default_nettype none\n{}", sandbox.read("a.sv")),
    );
    for yosys in both_yosys() {
        let run = sandbox.check_with(&yosys, &[]).exits(2);
        run.says("a.sv:3:8: `load` is not declared");
    }
}

#[test]
fn a_generate_block_reaches_a_signal_that_is_declared_further_down() {
    assert_slang_finds_the_hole(
        "if (1) begin : g
           pass u(.x('{other: other, spare: 1'b0}), .y(passed));
           assign load = passed;
         end
         wire other = d != 8'h5a, passed, load;
         always @(posedge clk) if (rst) q <= 0; else if (load) q <= d;
         endmodule
         module pass(input struct packed { logic other, spare; } x, output y); assign y = x.other;",
    );
}

#[test]
fn a_constant_of_a_generate_block_hides_a_signal_that_is_declared_further_down() {
    assert_slang_finds_the_hole(
        "wire [7:0] hole;
         if (1) begin : g
           localparam [7:0] value = 8'h5a;
           pass u(.x(value), .y(hole));
         end
         wire [7:0] value = 8'h11;
         always @(posedge clk) if (rst) q <= 0; else if (d != hole) q <= d;
         endmodule
         module pass(input [7:0] x, output [7:0] y); assign y = x;",
    );
}

#[test]
fn a_type_of_a_generate_block_hides_a_signal_that_is_declared_further_down() {
    assert_slang_finds_the_hole(
        "wire [7:0] hole;
         if (1) begin : g
           localparam type value = logic [89:0];
           pass u(.x(8'($bits(value))), .y(hole));
         end
         wire [7:0] value = 8'h11;
         always @(posedge clk) if (rst) q <= 0; else if (d != hole) q <= d;
         endmodule
         module pass(input [7:0] x, output [7:0] y); assign y = x;",
    );
}

#[test]
fn a_reset_of_the_wrong_edge_is_explained() {
    let sandbox = module("always @(posedge clk or negedge rst) if (rst) q <= 0; else q <= d + q;");
    for yosys in both_yosys() {
        let run = sandbox.check_with(&yosys, &[]).exits(2);
        run.says("waits for the falling edge of `rst`, but resets when it is high");
    }
}

#[test]
fn what_read_verilog_misreads_is_refused_there_and_read_by_slang() {
    let pair = "typedef struct packed { logic [3:0] a, b; } pair_t;";
    for body in [
        "(* mem2reg *) reg [7:0] m [-2:1]; always @(posedge clk) begin m[set] <= d; q <= m[0]; end",
        "reg [0:7] m [0:1]; always @(posedge clk) begin m[set][0:3] <= d; q <= m[0]; end",
        "(* mem2reg *) reg [7:0] m [0:7]; wire signed [2:0] i = d; always @(posedge clk) q <= m[i];",
        "reg [7:0] m [0:1]; always @(posedge clk) begin m[set][4:0] <= d[3:0] + d[7:4]; q <= m[0]; end",
        "wire signed [1:0] s = d; always @(posedge clk) q[d +: 4] <= s;",
        &format!("{pair} pair_t p [0:1]; always @(posedge clk) begin p[1] <= d; q <= p[1].a; end"),
        "wide u(.x(d + d)); endmodule module wide(input [8:0] x); wire y = x[8];",
    ] {
        let sandbox = module(body);
        let run = sandbox.check_with(&system_yosys(), &[]).exits(2);
        run.says("`read_verilog` is known to misread");
        assert_eq!(
            sandbox.check_json(&[]).field("m", "status"),
            "\"complete\"",
            "{body}"
        );
    }
}

#[test]
fn the_assumptions_name_a_random_number_that_may_be_fixed() {
    let assumptions = |body| module(body).check_json(&[]).field("m", "assumptions");
    let at_start =
        assumptions("bit [7:0] seed; initial seed = $urandom; always @(posedge clk) q <= seed;");
    assert!(at_start.contains("the random number at"), "{at_start}");
    let in_logic = assumptions("always @(posedge clk) q <= $urandom;");
    assert!(!in_logic.contains("random"), "{in_logic}");
}

#[test]
fn the_assumptions_name_read_verilog() {
    let run = Sandbox::holding("a.v", HOLE).check_with(&system_yosys(), &[]);
    assert!(
        run.field("hole", "assumptions")
            .contains("this Yosys has no `read_slang`")
    );
}

#[test]
fn slang_reads_what_other_tools_accept() {
    for body in [
        "always @(posedge clk or posedge rst) q <= rst ? 0 : d;",
        "localparam N = 0; always @(posedge clk) q <= d | {N{set}};",
    ] {
        let run = module(body).check_json(&["--all"]).exits(0);
        assert_eq!(run.places(), [""; 0]);
        assert!(
            !run.field("m", "assumptions").contains("read_verilog"),
            "{run:?}"
        );
    }
}

#[test]
fn a_later_assignment_wins_under_the_fallback() {
    // Only `read_verilog` takes a flip-flop with two asynchronous inputs.
    let body = "reg f; always @(posedge clk, posedge rst, posedge set) if (rst) f <= 0; else if (set) f <= 1; else f <= d;
        always @(posedge clk) if (d != 8'h5a) begin if (f) q <= 8'h5a; q <= d; end";
    let run = module(body).check_json(&["--all"]);
    assert!(
        run.field("m", "assumptions").contains("read_verilog"),
        "{run:?}"
    );
    assert!(run.each_finding("invariant").contains("5a"), "{run:?}");
}

#[test]
fn a_loop_that_fills_a_memory_fills_just_its_range() {
    for (initial, is_filled) in [
        ("for (i = 0; i < 1024; i = i + 1) rom[i] = 1;", true),
        ("for (i = 0; i <= 1023; i++) begin rom[i] <= 1; end", true),
        ("for (i = 0; i <= 1024; i++) rom[i] = 1;", true),
        (
            "for (i = 0; i < 1024; i = i + 64) for (j = i; j < i + 64; j = j + 1) rom[j] = 1;",
            true,
        ),
        (
            "for (i = 0; i < 1024; i = i + 64) for (j = i; j < i + 63; j = j + 1) rom[j] = 1;",
            false,
        ),
        ("for (i = 0; i < 1023; i = i + 1) rom[i] = 1;", false),
        (
            "for (i = 0; i < 1024; i++) for (j = 0; j < 2; j++) rom[i][j] = 1;",
            true,
        ),
        (
            "for (i = 0; i < 1024; i = i + 1) rom[i] = 1; rom[79] = 2;",
            false,
        ),
    ] {
        let body = format!(
            "reg [1:0] rom [0:1023]; integer i, j; initial begin {initial} end
             always @(posedge clk) if (rst) q <= 0; else if (rom[{{d, set, set}}] == 2) q <= q + 1;"
        );
        let run = module(&body).check_json(&["--all"]);
        assert_eq!(run.field("m", "status"), "\"complete\"", "{run:?}");
        assert_eq!(!run.places().is_empty(), is_filled, "{initial}");
    }
}

#[test]
fn a_word_that_is_set_in_parts_gets_just_those() {
    for (word, inner, value) in [
        ("logic [7:0]", "for (j = 0; j < 8; j++) m[i][j] = 3", "ff"),
        ("logic [0:7]", "for (j = 0; j <= 7; j++) m[i][j] <= 1", "ff"),
        ("logic [7:0]", "for (j = 0; j < 7; j++) m[i][j] = 1", "7f"),
        ("logic [7:0]", "for (j = 1; j < 8; j++) m[i][j] = 1", "fe"),
        ("logic [8:1]", "for (j = 0; j < 8; j++) m[i][j] = 1", "7f"),
        (
            "logic [1:0][3:0]",
            "for (j = 0; j < 2; j++) m[i][j] = 21",
            "55",
        ),
        (
            "logic [1:0][3:0]",
            "for (j = 0; j < 2; j++) m[i][j] = '1",
            "ff",
        ),
        (
            "logic [1:0][3:0]",
            "for (j = 0; j < 2; j++) m[i][j] = 1'b1 + 1'b1",
            "22",
        ),
        (
            "logic [1:0][3:0]",
            "for (j = 0; j < 2; j++) m[i][j] = '{0, 1, 1, 0}",
            "66",
        ),
    ] {
        let body = format!(
            "{word} m [2]; integer i, j;
             initial for (i = 0; i < 2; i++) begin m[i] = 0; {inner}; end
             always @(posedge clk) if (d != 8'h5a || m[set] != 8'h{value}) q <= d;"
        );
        assert_slang_finds_the_hole(&body);
    }
}

#[test]
fn an_incomplete_sensitivity_list_gets_a_note() {
    for (list, is_noted) in [("d", true), ("d or set", false), ("*", false)] {
        let run =
            module(&format!("always @({list}) begin q = d; q = q + set; end")).check_json(&[]);
        assert_eq!(
            run.field("m", "notes").contains("a.sv:2 lacks `set`"),
            is_noted,
            "{run:?}"
        );
        let assumptions = run.field("m", "assumptions");
        assert_eq!(assumptions.matches("lacks").count(), usize::from(is_noted));
    }
}

#[test]
fn a_negative_index_writes_no_word_under_slang() {
    let body = "reg [7:0] m [0:7], last; reg was_negative; wire signed [2:0] at = d;
        always @(posedge clk) begin m[at] <= d; last <= d; was_negative <= at == -1; end
        always @(posedge clk) if (rst) q <= 0; else if (was_negative && m[7] != last) q <= q + 1;";
    module(body).check_json(&[]).exits(0);
}

#[test]
fn a_row_of_a_long_table_is_named_without_those_that_cannot_hide_it() {
    let row = |number| format!("9'b{number:07b}??: q <= d;\n");
    let rows: String = (0..=100).map(row).collect();
    let body = format!(
        "reg [6:0] at = 0; always @(posedge clk) at <= at == 99 ? 0 : at + 1;
         always @(posedge clk) casez ({{at, d[1:0]}}) {rows} endcase"
    );
    let run = module(&body).check_json(&["--all"]);
    assert!(
        run.each_finding("invariant")
            .contains("!((({at, d[1:0]}) ==? 9'b1100100??))"),
        "{run:?}"
    );
}

/// Yosys would exceed its limits on each of these as they are written.
#[test]
fn a_wide_priority_encoder_is_read_wherever_it_stands() {
    let table = |target: &str| {
        let row = |at| {
            format!(
                "32'b{}1{}: {target} = {at};\n",
                "?".repeat(at),
                "0".repeat(31 - at)
            )
        };
        format!(
            "casez (v) {} 0: {target} = 32; endcase",
            String::from_iter((0..32).map(row))
        )
    };
    for body in [
        format!("always @* {}", table("n")),
        format!(
            "always_comb begin : named reg [7:0] t; {} n = t; end",
            table("t")
        ),
        format!(
            "function [7:0] f(input [31:0] v); {} endfunction always @(v) n = f(v);",
            table("f")
        ),
    ] {
        let body = format!(
            "reg [31:0] v; reg [7:0] n; always @(posedge clk) v <= {{v, d}}; {body}
             always @(posedge clk) if (n == 33) q <= d; else if (n == 32) q <= ~d;"
        );
        let run = module(&body).check_json(&["--all"]);
        let messages = run.each_finding("message");
        assert!(
            messages.contains("33") && !messages.contains("n == 32"),
            "{run:?}"
        );
        assert!(!run.field("m", "assumptions").contains("read_verilog"));
    }
}

#[test]
fn a_table_does_not_make_its_block_drive_what_a_loop_leaves_out() {
    let labels = Vec::from_iter((0..16).map(|at| format!("FIRST + {at}"))).join(", ");
    let run = module(&format!(
        "localparam FIRST = 3;
         for (genvar half = 0; half < 2; half++) begin : halves
           logic is_listed;
           always_comb begin
             case (d) {labels}: is_listed = 1; default: is_listed = 0; endcase
             for (int i = 0; i < 4; i++) q[4 * half + i] = d[4 * half + i] ^ is_listed;
           end
         end"
    ))
    .check_json(&[]);
    assert_eq!(run.field("m", "assumptions"), "[]", "{run:?}");
}

#[test]
fn a_register_that_only_its_reset_assigns_is_reset() {
    for (reset, otherwise) in [
        ("r <= 1;", "other <= d;"),
        ("r <= 1;", "if (ON) r <= d; else if (set) other <= d;"),
        ("r <= 1;", "r[7:4] <= 0;"),
        ("for (int i = 0; i < 8; i++) r[i] <= i == 0;", "other <= d;"),
    ] {
        let body = format!(
            "localparam ON = 0; reg [7:0] other, r = 10;
             always @(posedge clk or posedge rst) if (rst) begin {reset} end else {otherwise}
             always @(posedge clk) q <= r;"
        );
        let run = module(&body).check_json(&["--all"]);
        assert!(
            run.each_finding("invariant").contains("r == 1 || r == 10"),
            "{run:?}"
        );
        assert!(
            !run.field("m", "assumptions").contains("read_verilog"),
            "{run:?}"
        );
    }
}

#[test]
fn a_net_that_a_procedure_assigns_is_a_variable() {
    assert_slang_finds_the_hole(
        "wire [7:0] copy = d, kept, same = copy;
         always @(posedge clk) if (same != 8'h5a) kept <= same;
         always @* q = kept;",
    );
    let store = "always @(posedge clk) if (d != 8'h5a) q <= d; assign r = d; endmodule";
    for header in [
        "module m(input clk, input [7:0] d, output [7:0] r, q);",
        "module m(input clk, input [7:0] d, output wire [7:0] q, output [7:0] r);",
        "module m(clk, d, q, r); input clk; input [7:0] d; output [7:0] q, r;",
        "module m(clk, d, q, r); input clk; input [7:0] d; output [7:0] q, r; wire [7:0] q;",
    ] {
        let project = Sandbox::holding("a.sv", &format!("{header} {store}"));
        let run = project.check_json(&[]).exits(1);
        assert!(run.each_finding("message").contains("5a"), "{run:?}");
        assert!(!run.stdout.contains("read_verilog"), "{run:?}");
    }
}

#[test]
fn a_select_of_no_bits_may_stand_in_a_branch_that_is_switched_off() {
    for unused in [
        "q[W-1:16] <= d[W-1:16];",
        "q <= d[W-9:0];",
        "q[d[2:0] +: W-8] <= 0;",
        "q <= {{W-16{1'b0}}, d};",
    ] {
        let body = format!(
            "parameter W = 8;
             always @(posedge clk) if (W > 16) {unused} else if (d != 8'h5a) q[W-1:0] <= d[0 +: W];"
        );
        assert_slang_finds_the_hole(&body);
        module(&body).check_json(&[]).says("a select of no bits");
    }
}

#[test]
fn a_vast_memory_of_two_states_is_read() {
    assert_slang_finds_the_hole(
        "bit [7:0] words [2**27];
         logic [26:0] place;
         always @(posedge clk) begin
           place <= {place, set};
           if (d != 8'h5a) words[place] <= d;
           q <= words[place];
         end",
    );
}

#[test]
fn a_defparam_reaches_a_child_that_drives_an_element_of_an_array() {
    for instance in ["child u", "child #() u", "child #(.WIDTH(8)) u"] {
        let design = format!(
            "module child #(parameter WIDTH = 8, LOST = 0) (input clk, input [7:0] d, output reg [7:0] q);
               always @(posedge clk) if (d != LOST) q <= d;
             endmodule
             module m(input clk, input [7:0] d, output [7:0] q);
               wire [7:0] lanes [0:1];
               {instance} (.clk(clk), .d(d), .q(lanes[1]));
               defparam u.LOST = 8'h5a;
               assign q = lanes[1];
             endmodule"
        );
        for yosys in both_yosys() {
            let run = Sandbox::holding("a.v", &design).check_with(&yosys, &[]);
            assert!(run.exits(1).each_finding("message").contains("5a"));
        }
    }
}

#[test]
fn a_pulled_net_can_have_the_value_of_its_pull() {
    for (net, pulled) in [("tri0", "8'h00"), ("tri1", "8'hff")] {
        let body = format!(
            "{net} [7:0] bus, spare; assign bus = set ? 8'h0f : 'z;
             always @(posedge clk) if (d != 8'h5a && bus == {pulled} && spare == {pulled}) q <= d;"
        );
        assert_slang_finds_the_hole(&body);
        let run = module(&body).check_json(&[]);
        assert_eq!(run.each_finding("rule"), r#""unreachable-value""#);
    }
}

#[test]
fn a_procedure_may_drive_an_inout() {
    let design = "module m(input clk, writes, input [7:0] d, inout reg [7:0] pins, output reg [7:0] q, output reg ready);
          always @(posedge clk) begin
            reg [7:0] sampled;
            pins <= 'z;
            if (writes) {ready, pins} <= {1'b1, d & 8'h0f};
            sampled = pins;
            if (sampled != 8'h5a) q <= sampled;
          end
        endmodule";
    let run = Sandbox::holding("a.sv", design).check_json(&[]);
    assert!(!run.stdout.contains("read_verilog"), "{run:?}");
    assert_eq!(run.each_finding("message"), r#""`q` can never hold 8'h5a""#);
}

#[test]
fn a_zero_clears_a_whole_array() {
    assert_slang_finds_the_hole(
        "reg [7:0] words [0:1][0:1];
         always @(posedge clk) if (rst) words <= 0; else if (d != 8'h5a) words[set][0] <= d;
         always @(posedge clk) q <= words[1][0];",
    );
}

#[test]
fn a_member_of_an_interface_may_get_both_kinds_of_assignment() {
    let design = "interface bus; logic take; logic [7:0] d, q; modport sink(input take, d, output q); endinterface
        module m(input clk, bus.sink b);
          always @(posedge clk) begin
            if (b.take) b.q <= 0; else if (b.d != 8'h5a) b.q = b.d;
            if (b.d == 1) $display(b.take);
          end
        endmodule";
    let run = Sandbox::holding("a.sv", design).check_json(&[]);
    assert!(!run.stdout.contains("read_verilog"), "{run:?}");
    assert!(run.each_finding("message").contains("5a"), "{run:?}");
}

#[test]
fn a_const_outside_any_module_is_a_constant() {
    let with = |declaration: &str, name: &str| {
        let design = format!(
            "{declaration}
             module m(input clk, input [7:0] d, output logic [7:0] q);
               always_ff @(posedge clk) if (d != {name}) q <= d;
             endmodule"
        );
        Sandbox::holding("a.sv", &design).check_json(&[])
    };
    for (declaration, name) in [
        (
            "package p; const logic [7:0] BAD = 8'h5a; endpackage",
            "p::BAD",
        ),
        (
            "package p; const var int A = 45, BAD = 2 * A; endpackage",
            "p::BAD",
        ),
        ("const logic [7:0] BAD = 8'h5a;", "BAD"),
    ] {
        let run = with(declaration, name);
        assert!(!run.stdout.contains("read_verilog"), "{run:?}");
        assert_eq!(run.each_finding("message"), r#""`q` can never hold 8'h5a""#);
    }
    with("package p; logic [7:0] bad; endpackage", "p::bad")
        .exits(2)
        .says("`p::bad` is a variable outside any module");
}

#[test]
fn one_module_may_need_several_rewrites() {
    let design = "package p; const logic [7:0] BAD = 8'h5a; endpackage
        module m #(parameter W = 8) (input clk, input [7:0] d, output logic [7:0] q);
          always_ff @(posedge clk) if (W > 16) q <= d[W-9:0]; else if (d != p::BAD) q <= d;
        endmodule";
    let run = Sandbox::holding("a.sv", design).check_json(&[]);
    assert!(!run.stdout.contains("read_verilog"), "{run:?}");
    assert_eq!(run.each_finding("message"), r#""`q` can never hold 8'h5a""#);
}

#[test]
fn a_connection_to_a_port_that_is_not_there_is_an_error() {
    for (connections, says) in [
        (
            ".clk(clk), .d(d), .qq(q)",
            "port `qq` does not exist in `hole`",
        ),
        ("clk, d, q, rst", "connections"),
    ] {
        let parent = format!(
            "module m(input clk, rst, input [7:0] d, output [7:0] q);\nhole u({connections});\nendmodule\n"
        );
        let sandbox = Sandbox::holding("a.v", &format!("{parent}{HOLE}"));
        for yosys in both_yosys() {
            let run = sandbox.check_with(&yosys, &[]);
            let reason = run.field("m", "reason");
            assert!(
                reason.contains("a.v:2:") && reason.contains(says),
                "{run:?}"
            );
            assert_eq!(run.places(), ["a.v:5:25"]);
        }
    }
}
