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
        let terms = terms(condition, "&");
        let is_loop_test = statement.child("repeat").is_none();
        if terms.len() < 2 || !is_loop_test {
            continue;
        }
        for term in terms.into_iter().filter(|&term| is_comparison(term)) {
            edits.push(insert(
                condition.start(),
                format!("{} && ", term.on_one_line()),
            ));
        }
    }
    edits
}

/// The operands of a chain of one operator.
pub fn terms<'a>(expression: Item<'a>, operator: &str) -> Vec<Item<'a>> {
    match parts(expression)[..] {
        [left, between, right] if between.text() == operator => {
            [terms(left, operator), terms(right, operator)].concat()
        }
        _ => vec![expression],
    }
}

fn is_comparison(expression: Item) -> bool {
    matches!(parts(expression)[..], [_, operator, _] if COMPARISONS.contains(&operator.text()))
}

/// Within any brackets around it.
pub fn parts(expression: Item) -> Vec<Item> {
    let children: Vec<Item> = expression.children().collect();
    match children[..] {
        [only] => parts(only),
        [open, inner, _] if open.text() == "(" => parts(inner),
        _ => children,
    }
}
