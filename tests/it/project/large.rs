//! What keeps the check of a large design short, shown on small ones.

use super::*;

fn check(text: &str) -> Run {
    Sandbox::holding("a.v", text).check_json(&[]).exits(0)
}

#[test]
fn the_small_memories_of_children_are_abstracted_only_if_they_add_up() {
    for (banks, is_abstracted) in [(2, false), (3, true)] {
        let run = check(&format!(
            "module bank(input clk, write, input [5:0] at, input [31:0] d, output reg [31:0] q);
               reg [31:0] words [0:63];
               always @(posedge clk) begin if (write) words[at] <= d; q <= words[at]; end
             endmodule
             module top(input clk, input [{banks}-1:0] write, input [5:0] at, input [31:0] d, output [32*{banks}-1:0] q);
               genvar i;
               for (i = 0; i < {banks}; i = i + 1) begin : banks bank u(clk, write[i], at, d, q[32*i +: 32]); end
             endmodule"
        ));
        let is_said = |module| run.field(module, "assumptions").contains("too large");
        assert_eq!((is_said("top"), is_said("bank")), (is_abstracted, false));
    }
}

#[test]
fn nothing_is_asked_about_the_values_of_a_product() {
    let run = check(
        "module m(input clk, rst, take, input [19:0] a, b, output reg [39:0] product);
           always @(posedge clk) if (rst) product <= 0; else if (take) product <= a * b;
         endmodule",
    );
    assert_eq!(run.field("m", "undecided"), "0");
}

#[test]
fn a_lost_value_is_found_beside_a_product() {
    let text = "module m(input clk, multiply, input [31:0] a, b, d, output reg [31:0] q);
           wire [63:0] product = a * b;
           always @(posedge clk)
             if (multiply) q <= {product[62:32], 1'b0};
             else if (d != 32'h5a17c3e9) q <= d;
         endmodule";
    let run = Sandbox::holding("a.v", text).check_json(&[]).exits(1);
    assert!(run.stdout.contains("`q` can never hold 32'h5a17c3e9"));
}

#[test]
fn nothing_is_asked_about_the_values_of_a_scoreboard() {
    let run = check(
        "module m(input clk, rst, input [4:0] set, input [29:0] at, output reg [63:0] done);
           integer i;
           always @(posedge clk)
             if (rst) done <= 0;
             else for (i = 0; i < 5; i = i + 1) if (set[i]) done[at[6*i +: 6]] <= 1'b1;
         endmodule",
    );
    assert_eq!(run.field("m", "undecided"), "0");
}

#[test]
fn a_child_that_waits_long_for_another_leaves_nothing_undecided() {
    let run = check(
        "module timer(input clk, load, input [31:0] start, output is_late);
           reg [31:0] count = 0;
           always @(posedge clk) count <= load ? start : count + 1;
           assign is_late = count[31];
         endmodule
         module alarm(input clk, trigger, output reg rings = 0);
           always @(posedge clk) if (trigger) rings <= 1;
         endmodule
         module top(input clk, load, output rings);
           wire is_late;
           wire [31:0] start = {31'd0, load};
           timer t(clk, load, start, is_late);
           alarm a(clk, is_late, rings);
         endmodule",
    );
    assert_eq!(run.field("top", "undecided"), "0");
}

#[test]
fn what_lies_behind_a_power_up_timer_is_decided() {
    let step = |at| format!("{at}: begin state <= {at} + 1; q <= d + {at}; end\n");
    let run = check(&format!(
        "module m(input clk, rst, input [7:0] d, output reg [7:0] q);
           reg [3:0] state; reg [14:0] pause;
           always @(posedge clk)
             if (rst) begin state <= 0; pause <= 20000; end
             else if (pause != 0) pause <= pause - 1;
             else case (state) {} default: state <= 0; endcase
         endmodule",
        String::from_iter((0..10).map(step))
    ));
    assert_eq!(run.field("m", "undecided"), "0");
}

/// A ring of 48 states of a plain `enum`, in which some states have other code.
fn long_state_machine(changed: &[(usize, &str)]) -> Run {
    let names: Vec<String> = (0..48).map(|at| format!("S{at}")).collect();
    let mut rows = String::new();
    for (at, name) in names.iter().enumerate() {
        let usual = format!("if (go[{}]) state <= S{};", at % 4, (at + 1) % 48);
        let code = changed.iter().find(|&&(state, _)| state == at);
        rows += &format!("{name}: {}\n", code.map_or(&usual[..], |it| it.1));
    }
    let text = format!(
        "module m(input clk, rst, input [3:0] go, output [5:0] phase);
           enum {{{}}} state;
           assign phase = state[5:0];
           always @(posedge clk) if (rst) state <= S0; else case (state)
             {rows} default: state <= S0;
           endcase
         endmodule",
        names.join(", ")
    );
    Sandbox::holding("a.sv", &text).check_json(&[]).exits(1)
}

#[test]
fn a_transition_that_cuts_off_most_of_a_long_state_machine_is_one_warning() {
    let run = long_state_machine(&[(2, "if (go[2]) state <= S0;")]);
    assert_eq!(
        run.each_finding("message"),
        "\"`state` never reaches `S3`\""
    );
    assert_eq!(run.field("m", "undecided"), "0");
}

#[test]
fn a_second_fault_behind_a_lost_transition_is_a_warning_of_its_own() {
    let run = long_state_machine(&[
        (38, "if (go[2]) state <= S0;"),
        (43, "if (go > 9 && go < 4) state <= S44;"),
    ]);
    let messages = run.each_finding("message");
    assert_eq!(
        run.json()["findings"].as_array().unwrap().len(),
        2,
        "{messages}"
    );
    assert!(
        messages.contains("`S39`") && messages.contains("`S44`"),
        "{messages}"
    );
}

#[test]
fn a_loop_that_nests_too_deep_is_named_and_spares_its_parent() {
    let design = "module first(input [2047:0] flags, output logic [10:0] place);
          always_comb begin
            place = 0;
            for (int i = 0; i < 2048; i++) if (flags[i]) begin place = 11'(i); break; end
          end
        endmodule
        module top(input [2047:0] flags, output [10:0] place); first u(flags, place); endmodule";
    let run = Sandbox::holding("a.sv", design).check_json(&[]).exits(2);
    let reason = run.field("first", "reason");
    assert!(
        reason.contains("a.sv:4") && reason.contains("nested"),
        "{run:?}"
    );
    assert!(run.field("top", "status").contains("complete"), "{run:?}");
}

#[test]
fn a_hidden_row_of_a_long_table_names_only_the_rows_that_hide_it() {
    let rows = (0..600).map(|row| format!("12'b{row:010b}_??: q <= {row};\n"));
    let text = format!(
        "module m(input clk, input [11:0] op, input [9:0] d, output reg [9:0] q);
           always @(posedge clk) casez (op)
             {}12'b0000000101_1?: q <= d;
           endcase
         endmodule",
        String::from_iter(rows)
    );
    let run = Sandbox::holding("a.v", &text).check_json(&[]).exits(1);
    assert_eq!(
        run.each_finding("invariant"),
        "\"!(!(op ==? 12'b0000000101_??) && (op ==? 12'b0000000101_1?))\""
    );
}
