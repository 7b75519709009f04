//! A message of Yosys in words that a designer can act on.

use super::modports;
use super::stage::{DESIGN, Stage};
use crate::base::Problem;

/// How `read_slang` stops at what it has no code for. It gives no place.
pub const UNIMPLEMENTED: &str = "Feature unimplemented at";

/// For messages of `read_slang` that a designer can do nothing with. `line` is the source at their place.
pub fn in_plain_words(message: &str, line: &str) -> Option<Problem> {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    let problem = if message.contains("mixing of implicit and edge") {
        Problem::new("this block waits for an edge of one signal, and for any change of another")
            .help("write `posedge` or `negedge` before each, as synthesis needs")
    } else if message.contains("simple if-else pattern expected") {
        Problem::new("this block waits for several edges, but is no single `if` on a reset")
            .help("a flip-flop has one clock edge: test each other signal first, and put the rest in the `else`")
    } else if message.contains("unsupported language feature")
        && ["assign", "deassign"].contains(&first_word)
    {
        Problem::new(format!(
            "`{first_word}` within a block is only for a simulator"
        ))
    } else if message.contains("isBitstreamType") {
        Problem::new("this module has a variable that is not made of bits, such as a `real`")
    } else if message.contains(UNIMPLEMENTED) || message.starts_with("Assert `") {
        Problem::new("Yosys cannot read something in this module, and does not say what")
    } else if message.contains(modports::PREFIX) {
        Problem::new(
            "this passes on an interface port that has no modport, which Yosys cannot follow",
        )
        .help("check the module's children alone, or list it under `black_boxes` in pqe.toml")
    } else {
        return None;
    };
    Some(problem)
}

/// The source name in a quoted `\m'`, `$paramod\m\N=1'` or `$abstract\m'`.
pub fn module_name(quoted: &str) -> &str {
    quoted
        .split('\'')
        .next()
        .and_then(|name| name.split('\\').nth(1))
        .unwrap_or_default()
}

pub fn leading_number(text: &str) -> Option<(usize, &str)> {
    let (digits, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    Some((digits.parse().ok()?, rest))
}

/// Puts the user's places for ours, and takes out what only Yosys's developers can read.
pub fn reword(message: &str, stage: &Stage) -> String {
    let message = message.split_once(" [-W").map_or(message, |(own, _)| own);
    let mut parts = message.split(DESIGN);
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (line, rest) = part
            .strip_prefix(':')
            .and_then(leading_number)
            .unwrap_or((0, part));
        text.extend(
            stage
                .source_of(line)
                .map(|(_, at)| format!("{}:{}", at.file, at.line)),
        );
        text += rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
    }
    let mut words: Vec<String> = Vec::new();
    for word in text.trim_end_matches(['.', '!', ' ']).split(' ') {
        words.push(match (word.strip_prefix("TOK_"), word.strip_prefix('`')) {
            (Some(token), _) => token_name(token),
            (_, Some(quoted))
                if quoted.starts_with("$paramod") || quoted.starts_with("$abstract") =>
            {
                format!("`{}`", module_name(quoted))
            }
            (_, Some(quoted)) => format!(
                "`{}",
                quoted.trim_start_matches('\\').replacen('\'', "`", 1)
            ),
            _ if word.starts_with('\'') && word.matches('\'').count() == 2 => {
                word.replace('\'', "`")
            }
            _ => word.replace("\\$", "$"),
        });
    }
    words.join(" ")
}

fn token_name(token: &str) -> String {
    let (token, comma) = token
        .strip_suffix(',')
        .map_or((token, ""), |token| (token, ","));
    match token {
        "ID" => format!("name{comma}"),
        "USER_TYPE" | "PKG_USER_TYPE" => format!("type{comma}"),
        _ if token.contains("CONSTVAL") || token == "BASE" => format!("number{comma}"),
        _ => format!("`{}`{comma}", token.to_lowercase()),
    }
}
