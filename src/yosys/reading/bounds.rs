//! Keeps `read_slang` from working out a comparison that a signal's width decides.
//!
//! It makes `count < 8` a constant if `count` has three bits, and drops the branch that is lost with
//! it. That is the very fault to report, and it cannot see through `+count < 8`. It still knows that no
//! unsigned value is below 0, so that 0 is written as `count ^ count`.

use super::edits::insert;
use super::items::Item;
use super::signals::Signals;
use crate::verilog::preprocess::Edit;

/// A variable of these types counts a loop, or is no vector.
const OTHER_TYPES: [&str; 5] = ["integer", "int", "real", "realtime", "string"];

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let is_vector = |name: Item| {
        let mut declared = signals.named(name.name()).iter();
        declared.any(|signal| !signal.type_has(&OTHER_TYPES))
    };
    let operators = ["<", "<=", ">", ">="].map(|kind| root.all(kind));
    let comparisons = operators.into_iter().flatten().filter_map(Item::parent);
    let mut edits = Vec::new();
    for comparison in comparisons.filter(|it| it.kind() == "expression") {
        let operands: Vec<Item> = comparison.children().collect();
        let [left, operator, right] = operands[..] else {
            continue;
        };
        let (bounded, bound, tests_below) =
            match (left.heads().any(is_vector), right.heads().any(is_vector)) {
                (true, false) => (left, right, operator.text() == "<"),
                (false, true) => (right, left, operator.text() == ">"),
                _ => continue,
            };
        let ends_a_loop = comparison
            .parent()
            .is_some_and(|it| it.kind() == "loop_statement");
        if ends_a_loop {
            continue;
        }
        if tests_below && is_zero(bound) && is_unsigned(bounded, signals) {
            let text = bounded.text();
            edits.push(insert(bound.start(), format!("(({text}) ^ ({text})) + ")));
        } else if bounded.children().count() == 1 {
            edits.push(insert(bounded.start(), "+".into()));
        }
    }
    edits
}

fn is_zero(bound: Item) -> bool {
    let text = bound.squeezed();
    let digits = text.split_once('\'').map_or(&text[..], |(_, based)| {
        based.trim_start_matches(['s', 'd', 'b', 'h'])
    });
    !digits.is_empty() && digits.bytes().all(|digit| digit == b'0')
}

fn is_unsigned(expression: Item, signals: &Signals) -> bool {
    let has_sign = |name: Item| signals.is_signed(name.name());
    !expression.text().contains("signed") && !expression.heads().any(has_sign)
}
