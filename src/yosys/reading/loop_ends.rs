//! Lets `read_slang` see the end of a loop such as `for (i = 0; (i < 8) & !found; ...)`.
//!
//! It knows that `0 && x` is false, but not that `0 & x` is, and so would unroll for ever.
//! The bound is therefore said once more: `(i < 8) && (i < 8) & !found`.

use super::edits::insert;
use super::items::Item;
use crate::verilog::preprocess::Edit;

const COMPARISONS: [&str; 5] = ["<", "<=", ">", ">=", "!="];

pub fn edits(root: Item) -> Vec<Edit> {
    let mut edits = Vec::new();
    for statement in root.all("loop_statement") {
        let Some(condition) = statement.child("expression") else {
            continue;
        };
        let terms = terms(condition);
        let is_loop_test = statement.child("repeat").is_none();
        if terms.len() < 2 || !is_loop_test {
            continue;
        }
        for term in terms.into_iter().filter(|&term| is_comparison(term)) {
            let text = term.text().replace(['\r', '\n'], " ");
            edits.push(insert(condition.start(), format!("{text} && ")));
        }
    }
    edits
}

/// The operands of a chain of `&`.
fn terms(expression: Item) -> Vec<Item> {
    match parts(expression)[..] {
        [left, operator, right] if operator.text() == "&" => [terms(left), terms(right)].concat(),
        _ => vec![expression],
    }
}

fn is_comparison(expression: Item) -> bool {
    matches!(parts(expression)[..], [_, operator, _] if COMPARISONS.contains(&operator.text()))
}

/// Within any brackets around it.
fn parts(expression: Item) -> Vec<Item> {
    let children: Vec<Item> = expression.children().collect();
    match children[..] {
        [only] => parts(only),
        [open, inner, _] if open.text() == "(" => parts(inner),
        _ => children,
    }
}
