//! The loops whose number of steps may depend on data. `read_slang` unrolls such a loop until a limit stops it.

use std::ops::Range;

use super::items::Item;
use super::loop_caps::{Loop, may_see_data};
use super::loop_ends::terms;
use super::signals::{Signals, loop_counters};

pub fn read(root: Item, signals: &Signals) -> Vec<Range<usize>> {
    let is_open = |&statement: &Item| {
        let Some(test) = statement.child("expression") else {
            return false;
        };
        let mut bounds = terms(test, "&&").into_iter().flat_map(|it| terms(it, "&"));
        !bounds.any(|bound| is_a_fixed_count(statement, bound, signals))
            && may_see_data(root, statement, signals)
    };
    let loops = root.all("loop_statement");
    loops.filter(is_open).map(Item::bytes).collect()
}

/// Whether the variable that `bound` tests starts, changes and ends by constants alone.
fn is_a_fixed_count(statement: Item, bound: Item, signals: &Signals) -> bool {
    let block = statement.within(&["always_construct", "function_body_declaration"]);
    let (Some(block), Some(Loop { variable, .. })) = (block, Loop::new(statement, bound, signals))
    else {
        return false;
    };
    let counters = loop_counters(block);
    let is_data = |name: &str| name != variable && signals.has(name) && !counters.contains(name);
    let is_fixed = |part: Item| !part.heads().map(Item::name).any(is_data);
    let (scope, start) = match statement.child("for_initialization") {
        Some(start) => (statement, Some(start)),
        None => (block, None),
    };
    let targets = scope.all("variable_lvalue");
    let changes = targets.filter(|it| it.heads().next().is_some_and(|it| it.name() == variable));
    let settings = Vec::from_iter(changes.filter_map(Item::parent).chain(start));
    // With no start, it is an argument.
    settings.len() > 1 && is_fixed(bound) && settings.into_iter().all(is_fixed)
}
