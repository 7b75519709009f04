//! An asynchronous reset that shares its `if` with other conditions, as in `if (!rst_n || flush)`.
//!
//! Neither front end takes that for a reset. So a copy of the branch goes before it, under the reset alone.

use super::edits::insert;
use super::events::{first_choice, level};
use super::items::Item;
use crate::verilog::preprocess::Edit;

pub fn edits(root: Item) -> Vec<Edit> {
    root.all("always_construct").filter_map(set_apart).collect()
}

fn set_apart(block: Item) -> Option<Edit> {
    let choice = first_choice(block)?;
    let terms = alternatives(choice.child("cond_predicate")?);
    if terms.len() < 2 || block.all("edge_identifier").count() < 2 {
        return None;
    }
    let branch = without_labels(choice.child("statement_or_null")?);
    let mut text = String::new();
    for term in terms {
        let is_tested = |edge: Item| {
            let signal = edge.next_sibling().and_then(Item::as_name);
            let active = signal.and_then(|signal| level(&term.squeezed(), signal));
            active == Some(edge.text() == "posedge")
        };
        if block.all("edge_identifier").any(is_tested) {
            text += &format!("if ({}\n) begin {branch}\nend else ", term.text());
        }
    }
    (!text.is_empty()).then(|| insert(choice.start(), text))
}

/// `a`, `b` and `c`, from `a || (b | c)`.
fn alternatives(condition: Item) -> Vec<Item> {
    let mut terms = Vec::new();
    let mut pending = vec![condition];
    while let Some(part) = pending.pop() {
        match Vec::from_iter(part.children())[..] {
            [only] => pending.push(only),
            [open, inner, _] if open.kind() == "(" => pending.push(inner),
            [left, operator, right] if matches!(operator.text(), "||" | "|") => {
                pending.extend([right, left]);
            }
            _ => terms.push(part),
        }
    }
    terms
}

/// Two blocks cannot have one name.
fn without_labels(statement: Item) -> String {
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
