//! Slips in one expression, which follow from the language's rules of width, sign and precedence.

use super::findings;

const PORTS: &str =
    "input clk, input en, input [1:0] s, input [2:0] n, input [7:0] a, input [7:0] b,
  input signed [7:0] x, input signed [7:0] y, output reg [7:0] q, output reg c";
const DECLARATIONS: &str = "localparam BUSY = 2, DONE = 3;
  integer i; reg one; reg [7:0] low, other;
  function next; input [7:0] v; next = v + 1; endfunction
  function [7:0] twice; input v; twice = v << 1; endfunction
  function odd; input [7:0] v; odd = ^v; endfunction";

/// A statement, and all that is said of it.
const SLIPS: [(&str, &str); 32] = [
    ("q <= (a >> 8) + b;", "`a >> 8` is always 0"),
    ("q <= (a << 8) | b;", "`a << 8` is always 0"),
    ("{low, q} <= {a << 8} | b;", "`a << 8` is always 0"),
    ("q <= a / 256 * 100 + b;", "`a / 256` is always 0"),
    ("q <= a * (3 / 4) + b;", "`a * (3 / 4)` is always 0"),
    (
        "q <= b; for (i = 7; i < 0; i = i - 1) q[i] <= a[7 - i];",
        "`7 < 0` is never true",
    ),
    (
        "{c, q} <= {a + b};",
        "`a + b` needs 9 bits, but is cut to 8",
    ),
    (
        "q <= {1'b1 << n};",
        "`1'b1 << n` needs 8 bits, but is cut to 1",
    ),
    (
        "c <= (a + b) >> 8;",
        "`a + b` needs 9 bits, but is cut to 8 before the shift",
    ),
    (
        "q <= (a * b) >> 8;",
        "`a * b` needs 16 bits, but is cut to 8 before the shift",
    ),
    (
        "q <= (a + b) >> 1;",
        "`a + b` can overflow its 8 bits before the shift",
    ),
    (
        "q <= (x + y) >>> 1;",
        "`x + y` can overflow its 8 bits before the shift",
    ),
    (
        "q <= (x * y) >>> 7;",
        "`x * y` can overflow its 8 bits before the shift",
    ),
    (
        "q <= a & en;",
        "only 1 of 8 bits gets through the `&` with `en`",
    ),
    (
        "q <= (q & !a) | b;",
        "only 1 of 8 bits gets through the `&` with `!a`",
    ),
    ("q <= a && b;", "`a && b` gives only 1 of the 8 bits of `q`"),
    ("q <= !a;", "`!a` gives only 1 of the 8 bits of `q`"),
    ("q <= {en, a};", "`en` does not reach `q`"),
    (
        "q <= next(a);",
        "`next(a)` gives only 1 of the 8 bits of `q`",
    ),
    (
        "q <= twice(a);",
        "only 1 of the 8 bits of `a` reaches the function",
    ),
    ("one <= a; q <= one;", "only 1 of 8 bits gets through `one`"),
    (
        "q <= en ? x >>> n : a >> n;",
        "`x >>> n` never shifts the sign in",
    ),
    (
        "q <= ($signed(a) >>> n) + b;",
        "`$signed(a) >>> n` never shifts the sign in",
    ),
    ("c <= a == 4'd200;", "`4'd200` is 200, but is cut to 8"),
    (
        "if (s == 2'b1x) q <= a; else q <= b;",
        "`s == 2'b1x` is never true",
    ),
    (
        "case (s) 2'b1x: q <= a; default: q <= b; endcase",
        "`s === 2'b1x` is never true",
    ),
    (
        "casez (s) 2'b1x: q <= a; default: q <= b; endcase",
        "`s === 2'b1x` is never true",
    ),
    (
        "case (s) BUSY || DONE: q <= a; default: q <= b; endcase",
        "`BUSY || DONE` is always true",
    ),
    ("c <= s == (BUSY || DONE);", "`BUSY || DONE` is always true"),
    (
        "if (s == BUSY | DONE) q <= a; else q <= b;",
        "`s == BUSY | DONE` is always true",
    ),
    (
        "if (en || s == BUSY || DONE) q <= a; else q <= b;",
        "`en || s == BUSY || DONE` is always true",
    ),
    (
        "if (en) q <= 0; else q <= (a + b + low + other) >> 2;",
        "`a + b + low + other` can overflow its 8 bits before the shift",
    ),
];

/// Each is close to a slip.
const SOUND: [&str; 25] = [
    "q <= (x >>> 4) & 8'h0f;",
    "{low, q} <= (a << 8) | b;",
    "q <= (x >>> 8) + y;",
    "q <= a * 3 / 4;",
    "q <= b; for (i = 2; i < BUSY; i = i + 1) q[i] <= a[i];",
    "{c, q} <= a + b;",
    "q <= {a + b};",
    "q <= 1'b1 << n;",
    "q <= (a + b + 9'd0) >> 1;",
    "q <= (a + 1'b1) >> 1;",
    "q <= (a * b + 0) >> 8;",
    "low <= a >> 1; other <= b >> 1; q <= (low + other) >> 1;",
    "if (!a[7] && !b[7]) q <= (a + b) >> 1;",
    "q <= a & {8{en}};",
    "c <= a & en;",
    "case (s) 0: q <= a + b; 1: q <= a && b; default: q <= !a; endcase",
    "q <= {q, en};",
    "q <= {8'd0, a};",
    "q <= odd(a);",
    "q <= x >>> n;",
    "q <= en ? {x >>> n} : a >> n;",
    "q <= a >>> n;",
    "q[3:0] <= (x >>> 4) + a;",
    "casex (s) 2'b1x: q <= a; default: q <= b; endcase",
    "case (s) BUSY, DONE: q <= a; 2'bxx: q <= 8'bx; default: q <= b; endcase",
];

/// For each statement, the warnings on a module of its own.
fn warnings(statements: &[&str]) -> Vec<Vec<String>> {
    let module = |(at, statement)| {
        format!(
            "module m{at} ({PORTS});\n{DECLARATIONS}\nalways @(posedge clk) begin {statement} end\nendmodule\n"
        )
    };
    let text: String = statements.iter().enumerate().map(module).collect();
    let found = findings("slips.v", &text, &[]);
    let of_module = |at| {
        let own = found
            .iter()
            .filter(|it| it["module"] == format!("m{at}") && it["severity"] == "warning");
        own.map(|it| it["message"].as_str().unwrap().to_owned())
            .collect()
    };
    (0..statements.len()).map(of_module).collect()
}

#[test]
fn each_slip_gives_its_one_warning() {
    let mut results = Vec::from_iter(SLIPS.iter().zip(warnings(&SLIPS.map(|it| it.0))));
    results.retain(|((_, message), said)| said != &[*message]);
    assert!(results.is_empty(), "{results:#?}");
}

#[test]
fn their_sound_neighbours_give_none() {
    let mut results = Vec::from_iter(SOUND.iter().zip(warnings(&SOUND)));
    results.retain(|(_, said)| !said.is_empty());
    assert!(results.is_empty(), "{results:#?}");
}

#[test]
fn two_slips_are_two_warnings() {
    let said = warnings(&["q <= a & en; c <= 2 < a < 9; low <= b; one <= s != 1 || s != 2;"]);
    assert_eq!(said[0].len(), 3, "{said:?}");
}
