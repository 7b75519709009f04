//! Spellings that tools accept and the grammar of SystemVerilog does not. Each gets a standard one
//! with the same meaning, before the text is parsed.

use rustc_hash::FxHashSet;

use crate::verilog::lexer::{self, Token};
use crate::verilog::preprocess::Edit;

pub fn edits(text: &str, is_system_verilog: bool) -> Vec<Edit> {
    let tokens: Vec<Token> = lexer::code(text).collect();
    let mut edits = Vec::new();
    for pair in tokens.windows(2) {
        match (pair[0].text, pair[1].text) {
            // Verilog-2001 has generate blocks with no condition.
            ("generate", "begin") => edits.push(Edit::insert(pair[1].start, "if (1)")),
            ("restrict", "(") => edits.push(Edit::insert(pair[1].start, "property")),
            (",", ")") => edits.push(Edit::replace(pair[0].start..pair[0].end(), "")),
            _ => {}
        }
    }
    edits.extend(tokens.windows(3).filter_map(negated_reduction));
    edits.extend(bracket_cast_widths(&tokens));
    edits.extend(arguments_without_wire(&tokens));
    if !is_system_verilog {
        edits.extend(escape_later_keywords(&tokens));
    }
    edits
}

/// The standard wants brackets in `!&bits`. The operator `~&` says the same.
fn negated_reduction(window: &[Token]) -> Option<Edit> {
    let [not, first, second] = window else {
        return None;
    };
    // The lexer splits an operator such as `^~` in two.
    let is_joined = first.end() == second.start;
    let (opposite, last) = match (not.text, first.text, second.text) {
        ("!", "^", "~") if is_joined => ("^".to_owned(), second),
        ("!", "~", "&" | "|" | "^") if is_joined => (second.text.to_owned(), second),
        ("!", "&" | "|" | "^", _) => (format!("~{}", first.text), first),
        _ => return None,
    };
    Some(Edit::replace(not.start..last.end(), opposite))
}

/// Quartus allows `function f(wire [7:0] x)`. An argument is a variable, whatever it is called.
fn arguments_without_wire(tokens: &[Token]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut is_in_header = false;
    for pair in tokens.windows(2) {
        match (pair[0].text, pair[1].text) {
            ("function" | "task", _) => is_in_header = true,
            (";", _) => is_in_header = false,
            ("(" | ",", "wire") if is_in_header => {
                edits.push(Edit::replace(pair[1].start..pair[1].end(), "logic"));
            }
            _ => {}
        }
    }
    edits
}

/// `$bits(t)'(a)` becomes `($bits(t))'(a)`.
fn bracket_cast_widths(tokens: &[Token]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut open_brackets = Vec::new();
    for (at, pair) in tokens.windows(2).enumerate() {
        if pair[0].text == "(" {
            open_brackets.push(at);
        } else if pair[0].text == ")"
            && let Some(open) = open_brackets.pop()
            && pair[1].text == "'"
            && let Some(start) = callee_start(&tokens[..open])
        {
            edits.push(Edit::insert(start, "("));
            edits.push(Edit::insert(pair[0].end(), ")"));
        }
    }
    edits
}

/// Where the name of a function starts, if the tokens end with one.
fn callee_start(tokens: &[Token]) -> Option<usize> {
    match tokens {
        [.., package, colons, _] if colons.text == "::" => Some(package.start),
        [.., name] if name.text.starts_with('$') || name.identifier().is_some() => Some(name.start),
        _ => None,
    }
}

/// Plain Verilog may declare a name such as `bit` or `final`. Escaped, it means the same in
/// SystemVerilog.
fn escape_later_keywords(tokens: &[Token]) -> Vec<Edit> {
    let mut names = FxHashSet::default();
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |it| it.text);
    for (at, token) in tokens.iter().enumerate() {
        let word = token.text;
        if !lexer::is_later_keyword(word) {
            continue;
        }
        let before = [2, 1].map(|back| text(at.checked_sub(back)));
        let after = [1, 2, 3].map(|on| text(Some(at + on)));
        if is_a_name(before[0], before[1], word, after[0]) || is_in_an_instance(before[1], after) {
            names.insert(word);
        }
    }
    let uses = tokens.iter().filter(|token| names.contains(token.text));
    uses.map(|token| Edit::replace(token.start..token.end(), format!("\\{}", token.text)))
        .collect()
}

/// Whether the word stands where only a name can: in a declaration, or as the port of an instance.
fn is_a_name(second_before: &str, before: &str, word: &str, after: &str) -> bool {
    match before {
        "reg" | "wire" | "input" | "output" | "inout" | "integer" | "parameter" | "localparam"
        | "]" => {
            matches!(after, ";" | "," | ")" | "=")
                && !matches!(word, "break" | "continue" | "return")
        }
        "task" => after == ";",
        "module" => matches!(after, "(" | "#" | ";"),
        "," => matches!(after, ";" | "="),
        "." => after == "(" && matches!(second_before, "(" | ","),
        _ => false,
    }
}

/// Whether the word between these is the name of an instance, or of its module.
fn is_in_an_instance(before: &str, after: [&str; 3]) -> bool {
    let starts_an_item = matches!(before, ";" | "begin" | "end");
    match after {
        ["(", ".", _] => !starts_an_item,
        ["#", "(", "."] => starts_an_item,
        _ => false,
    }
}
