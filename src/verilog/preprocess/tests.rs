use super::*;

/// File `n` is included as `"n"`.
struct Numbered<'a>(&'a [&'a str]);

impl Host for Numbered<'_> {
    fn text(&self, file: usize) -> Rc<str> {
        self.0[file].into()
    }

    fn place(&self, span: Span) -> (String, u32) {
        let lines_before = self.0[span.file][..span.start].matches('\n').count();
        (format!("{}.v", span.file), lines_before as u32 + 1)
    }

    fn include(&mut self, name: &str, _: usize) -> Result<usize, String> {
        name.parse().map_err(|_| format!("no {name}"))
    }

    fn definer(&mut self, name: &str, _: usize) -> Option<usize> {
        self.0
            .iter()
            .position(|text| text.contains(&format!("`define {name} ")))
    }

    fn known_lender(&mut self, _: &str, _: usize) -> Option<usize> {
        None
    }
}

fn run(files: &[&str]) -> Preprocessed {
    preprocess(0, &mut Macros::default(), &mut Numbered(files))
}

#[track_caller]
fn expands(files: &[&str], expected: &str) {
    let output = run(files);
    assert!(output.faults.is_empty(), "{:?}", output.faults);
    assert_eq!(output.listing.text().replace('\n', " "), expected);
}

#[test]
fn takes_one_branch_of_each_condition() {
    expands(
        &["`define B\n`ifdef A a `ifndef C x `else y `endif `elsif B b `elsif B c `else d `endif"],
        "b",
    );
    expands(&["`ifdef A\n`define M `endif\n`endif z"], "z");
    expands(&["`define A\n`undef A\n`ifndef A a `endif"], "a");
}

#[test]
fn puts_arguments_into_macros() {
    expands(
        &["`define F(a, b = 2) a + b\n`F({1, 2}) `F(x /* , */, y) `F(,)"],
        "{1, 2} + 2 x + y + 2",
    );
    expands(
        &["`define R(n) n``_q `\"n`\" \"n\" // c \\\n  n\n`R(a) z"],
        "a_q \"a\" \"n\" a z",
    );
    expands(
        &["`define W 8\n`define I(x) x\n`I(`I(`W))'d0 4'h`W"],
        "8'd0 4'h8",
    );
}

#[test]
fn includes_by_name_and_by_macro() {
    let header = "`ifndef H\n`define H\nh `endif";
    expands(
        &[
            "`define N(n) `\"n`\"\n`include \"1\"\n`include `N(1)\n`include <2>",
            header,
            "i",
        ],
        "h i",
    );
}

#[test]
fn skips_what_synthesis_skips() {
    let text = "`timescale 1ns / 1ps\na // synopsys translate_off\n`include \"x\" b /* synthesis translate_on */ c";
    expands(&[text], "a c");
    expands(
        &["a // synthesis translate_off\nb // synthesis translate on\nc"],
        "a c",
    );
}

#[test]
fn borrows_macros_from_a_file_of_defines() {
    expands(&["`W", "`define W 8\nnot_this"], "8");
}

#[test]
fn borrows_no_macro_that_the_text_has_undefined() {
    let defines = "`define W 8\n`define FAST 1";
    expands(&["`undef FAST\n`W `ifdef FAST fast `endif", defines], "8");
}

#[test]
fn keeps_the_source_of_every_token() {
    let text = "`define W 1 + 1\n/* é */\tif (a[`W]==b)";
    let listing = run(&[text]).listing;
    let source = |token: Token| {
        let span = listing.span(token.start..token.end());
        &text[span.start..span.end]
    };
    let sources: Vec<&str> = lexer::code(listing.text()).map(source).collect();
    assert_eq!(sources.join(" "), "if ( a [ `W `W `W ] == b )");
}

#[test]
fn refuses_what_would_never_end() {
    let doubling: String = (0..40)
        .map(|n| format!("`define M{} `M{n} `M{n}\n", n + 1))
        .collect();
    let doubling = format!("`define M0 {}\n{doubling}`M40", "x".repeat(10_000));
    for text in [
        "`define A `A `A\n`A",
        "`include \"0\"\n`include \"0\"",
        &doubling,
    ] {
        assert!(run(&[text]).faults[0].message.contains("limit"));
    }
}

#[test]
fn reports_each_fault_at_its_place() {
    for (text, start) in [
        ("a `X", 2),
        ("a `endif", 2),
        ("a `ifdef X", 2),
        ("a /* b", 2),
        ("`include \"x\"", 0),
    ] {
        assert_eq!(run(&[text]).faults[0].span.start, start, "{text}");
    }
}

/// The listing of each of the first `count` files, read in order.
fn run_in_order(files: &[&str], count: usize) -> Vec<String> {
    let mut macros = Macros::default();
    let listing_of = |file| {
        let output = preprocess(file, &mut macros, &mut Numbered(files));
        output.listing.text().replace('\n', " ")
    };
    (0..count).map(listing_of).collect()
}

#[test]
fn a_guard_stays_defined_for_later_files() {
    let files = [
        "`ifndef G\n`define G\n`define W 8\n`endif",
        "`ifdef G a `else b `endif",
    ];
    assert_eq!(run_in_order(&files, 2), ["", "a"]);
}

#[test]
fn each_file_gets_guarded_text_once() {
    let user = "`include \"2\"\n`include \"2\"";
    let header = "`ifndef OFF\n`ifndef G\n`define G 1\nh\n`endif\n`endif";
    assert_eq!(run_in_order(&[user, user, header], 2), ["h", "h"]);
}

#[test]
fn guarded_text_that_is_read_again_changes_no_macro() {
    let files = [
        "`include \"2\"\n`define W 16\n",
        "`include \"2\"\n`W",
        "`ifndef G\n`define G\n`define W 8\n`endif",
    ];
    assert_eq!(run_in_order(&files, 2), ["", "16"]);
}

#[test]
fn a_later_file_gets_the_alternative_to_a_guard() {
    let user = "`include \"2\"";
    let header = "`ifndef G\n`define G\nfirst\n`else\nlater\n`endif";
    assert_eq!(run_in_order(&[user, user, header], 2), ["first", "later"]);
}

#[test]
fn knows_the_file_and_the_line() {
    expands(
        &["`define HERE `__LINE__\n`__FILE__ `__LINE__\n`HERE"],
        "\"0.v\" 2 3",
    );
    expands(
        &["`line 70 \"a.gen\" 0\n\n`__FILE__ `__LINE__"],
        "\"a.gen\" 71",
    );
}

#[test]
fn pastes_onto_a_macro_or_onto_its_name() {
    let defines = "`define P r\n`define P2 s\n`define N(n) `P``n\n`define Q(n) n``_q\n";
    expands(
        &[&format!("{defines}`N(1) `N(2) `Q(`P) `N(x)")],
        "r1 s r_q rx",
    );
}

#[test]
fn an_alias_passes_its_arguments_on() {
    let defines = "`define ADD(x, y) x + y\n`define PLUS `ADD\n`define SUM `PLUS\n`define F f\n";
    expands(
        &[&format!("{defines}`PLUS(a, 1) `SUM (b, 2) `F (c)")],
        "a + 1 b + 2 f (c)",
    );
}

#[test]
fn follows_the_default_nettype() {
    let output = run(&["a `default_nettype none b `resetall c `default_nettype none d"]);
    let tokens = lexer::code(output.listing.text());
    let forbidden: Vec<bool> = tokens
        .map(|token| output.forbids_implicit_nets(token.start))
        .collect();
    assert_eq!(forbidden, [false, true, false, true]);
}

#[test]
fn records_what_each_test_of_a_macro_switches() {
    let text = "`define B\n`ifdef A a `ifndef C if (c) `endif `elsif B b `ifndef E f `endif `else d `endif e";
    let describe = |region: &Region| {
        let identifiers = Vec::from_iter(region.identifiers.iter().map(String::as_str));
        (
            region.macro_name.clone(),
            region.is_defined,
            identifiers.join(" "),
        )
    };
    let found: Vec<_> = run(&[text]).regions.iter().map(describe).collect();
    let expected = [
        ("A", false, "a b c d f"),
        ("B", true, "b d f"),
        ("E", false, "f"),
    ];
    assert_eq!(
        found,
        expected.map(|(name, is_defined, words)| (name.into(), is_defined, words.into()))
    );
}
