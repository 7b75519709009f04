//! An asynchronous reset that shares its `if` with other conditions, as in `if (!rst_n || flush)`,
//! or in `if (rst_n && !flush)` with the reset's work in the `else`.
//!
//! Neither front end takes that for a reset. So a copy of its branch goes before it, under the reset alone.

use super::edits::insert;
use super::events::{first_choice, level};
use super::items::Item;
use crate::verilog::preprocess::Edit;

pub fn edits(root: Item) -> Vec<Edit> {
    root.all("always_construct").filter_map(set_apart).collect()
}

fn set_apart(block: Item) -> Option<Edit> {
    let choice = first_choice(block)?;
    let condition = choice.child("cond_predicate")?;
    if block.all("edge_identifier").count() < 2 {
        return None;
    }
    let mut text = String::new();
    if let Some(branch) = choice.child("statement_or_null") {
        for reset in resets_among(block, &terms(condition, ["||", "|"]), true) {
            text += &alone(&reset, branch);
        }
    }
    if let Some(branch) = choice.child("else").and_then(Item::next_sibling) {
        for reset in resets_among(block, &terms(condition, ["&&", "&"]), false) {
            text += &alone(&reset, branch);
        }
    }
    (!text.is_empty()).then(|| insert(choice.start(), text))
}

/// A test for each reset of the block that gives one of several terms this value.
fn resets_among(block: Item, terms: &[Item], value: bool) -> Vec<String> {
    let mut tests = Vec::new();
    for term in terms.iter().filter(|_| terms.len() > 1) {
        for edge in block.all("edge_identifier") {
            let is_active_high = edge.text() == "posedge";
            if let Some(signal) = edge.next_sibling()
                && let Some(name) = signal.as_name()
                && level(&term.squeezed(), name) == Some(is_active_high == value)
            {
                let not = if is_active_high { "" } else { "!" };
                tests.push(format!("{not}{}", signal.text()));
            }
        }
    }
    tests
}

fn alone(reset: &str, branch: Item) -> String {
    format!("if ({reset}\n) begin {}\nend else ", without_labels(branch))
}

/// `a`, `b` and `c`, from `a || (b | c)` with those operators.
fn terms<'a>(condition: Item<'a>, operators: [&str; 2]) -> Vec<Item<'a>> {
    let mut terms = Vec::new();
    let mut pending = vec![condition];
    while let Some(part) = pending.pop() {
        match Vec::from_iter(part.children())[..] {
            [only] => pending.push(only),
            [open, inner, _] if open.kind() == "(" => pending.push(inner),
            [left, operator, right] if operators.contains(&operator.text()) => {
                pending.extend([right, left]);
            }
            _ => terms.push(part),
        }
    }
    terms
}

/// Two blocks cannot have one name.
pub fn without_labels(statement: Item) -> String {
    let mut text = statement.text().to_owned();
    for block in statement.all("seq_block") {
        for colon in block.children().filter(|it| it.kind() == ":") {
            let end = colon.next_sibling().unwrap_or(colon).end();
            let label = colon.start() - statement.start()..end - statement.start();
            text.replace_range(label.clone(), &" ".repeat(label.len()));
        }
    }
    text
}
