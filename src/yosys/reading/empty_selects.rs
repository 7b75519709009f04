//! Selects of no bits in code that the parameters switch off, such as `q[W-1:96]` under `if (W > 96)`.
//!
//! Other tools never look into such a branch. `read_slang` does, and refuses the module.

use super::edits::insert;
use super::items::Item;
use super::signals::{Reference, Signal, Signals, Step};
use crate::verilog::preprocess::Edit;

/// They give each such select one bit, and a negative replication none. A legal one stays what it is.
pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let mut edits = Vec::new();
    for head in root.heads().filter(|head| signals.has(head.name())) {
        let reference = Reference::at(head);
        if let Some(&Step::Range(range)) = reference.steps.last()
            && is_optional(head, signals)
        {
            edits.extend(of_range(&reference, range, signals).into_iter().flatten());
        }
    }
    for replication in root.all("multiple_concatenation") {
        if let Some(count) = replication.children().nth(1)
            && is_optional(replication, signals)
        {
            edits.extend(at_least(count, "0", signals).into_iter().flatten());
        }
    }
    edits
}

fn of_range(reference: &Reference, range: Item, signals: &Signals) -> Option<[Edit; 2]> {
    let colon = range.leaves().find(|it| {
        let is_own = it
            .parent()
            .is_some_and(|parent| parent.bytes() == range.bytes());
        is_own && it.is(&[":", "+:", "-:"])
    })?;
    let [left, _, right] = Vec::from_iter(colon.parent()?.children())[..] else {
        return None;
    };
    if colon.kind() != ":" {
        return at_least(right, "1", signals);
    }
    let counts_down = |signal: &Signal| {
        let mut dimensions = signal.declaration.all("packed_dimension").peekable();
        let is_packed = reference.steps.len() > signal.dimensions.len();
        let is_plain = is_packed && signal.type_name().is_none() && dimensions.peek().is_some();
        is_plain && dimensions.all(|it| it.squeezed().ends_with(":0]"))
    };
    let is_reversible = follows_from_parameters(range, signals)
        && signals.named(reference.name).iter().all(counts_down);
    is_reversible.then(|| raised(left, right.text()))
}

fn at_least(value: Item, least: &str, signals: &Signals) -> Option<[Edit; 2]> {
    follows_from_parameters(value, signals).then(|| raised(value, least))
}

/// Whether it is a constant, but no literal.
fn follows_from_parameters(value: Item, signals: &Signals) -> bool {
    value.heads().next().is_some() && !value.heads().any(|name| signals.has(name.name()))
}

fn raised(value: Item, least: &str) -> [Edit; 2] {
    let text = value.text();
    [
        insert(
            value.start(),
            format!("(({text}\n) < ({least}\n) ? ({least}\n) : ("),
        ),
        insert(value.end(), "))".into()),
    ]
}

/// Whether a condition around it names a parameter.
fn is_optional(item: Item, signals: &Signals) -> bool {
    let mut choices = item.ancestors();
    choices.any(|choice| {
        let mut conditions = choice
            .children()
            .filter(|it| it.is(&["cond_predicate", "case_expression"]));
        choice.is(&[
            "conditional_statement",
            "conditional_expression",
            "case_statement",
        ]) && conditions.any(|it| it.heads().any(|name| !signals.has(name.name())))
    })
}
