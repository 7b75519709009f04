//! An asynchronous reset that is tested within a loop, or by several statements of one block.
//!
//! `read_slang` wants one `if` around all. So a copy of the block with only the reset's branches goes before it.

use super::edits::insert;
use super::events::{does_work, level};
use super::items::Item;
use super::shared_resets::without_labels;
use crate::verilog::preprocess::Edit;

const STATEMENT: &str = "statement_or_null";

pub fn edits(root: Item) -> Vec<Edit> {
    root.all("always_construct").filter_map(gathered).collect()
}

fn gathered(block: Item) -> Option<Edit> {
    let body = block.first(STATEMENT)?;
    let edges = Vec::from_iter(block.all("edge_identifier"));
    let is_scattered = !innermost(body).is(&["conditional_statement"]);
    if edges.len() != 2 || !is_scattered || !does_work(body) {
        return None;
    }
    edges.into_iter().find_map(|edge| {
        let signal = edge.next_sibling()?;
        let is_active_high = edge.text() == "posedge";
        let work = during_reset(body, signal.as_name()?, is_active_high)?;
        let not = if is_active_high { "" } else { "!" };
        let text = format!("if ({not}{}\n) begin {work}\nend else ", signal.text());
        Some(insert(body.start(), text))
    })
}

/// What a statement does while the reset holds. `None` if some of its work is not under a test of the reset.
fn during_reset(statement: Item, reset: &str, is_active_high: bool) -> Option<String> {
    let statement = innermost(statement);
    let within = |part: Item| during_reset(part, reset, is_active_high);
    match statement.kind() {
        "conditional_statement" if does_work(statement) => {
            let test = statement.child("cond_predicate")?.squeezed();
            let branch = statement.child(STATEMENT)?;
            (level(&test, reset)? == is_active_high)
                .then(|| format!("begin {}\nend", without_labels(branch)))
        }
        "loop_statement" => {
            let body = statement.child(STATEMENT)?;
            let header = &statement.text()[..body.start() - statement.start()];
            Some(format!("{header}{}", within(body)?))
        }
        // A copy of a declaration would be another variable.
        "seq_block" if statement.child("block_item_declaration").is_none() => {
            let parts = statement.children().filter(|it| it.is(&[STATEMENT]));
            let parts: Option<Vec<String>> = parts.map(within).collect();
            Some(format!("begin {} end", parts?.join(" ")))
        }
        _ => (!does_work(statement)).then(|| ";".to_owned()),
    }
}

/// Without the nodes that only wrap it, and without a `begin` and `end` around nothing else.
fn innermost(statement: Item) -> Item {
    match Vec::from_iter(statement.children())[..] {
        [only] => innermost(only),
        [begin, only, _] if begin.kind() == "begin" => innermost(only),
        _ => statement,
    }
}
