//! The arm of the source that each case of a switch was made from.

use rustc_hash::FxHashMap;

use super::ModuleSource;
use crate::verilog::syntax::{ArmId, Choice};
use crate::yosys::rtlil::{Case, Switch};

pub fn arms(source: &ModuleSource, switch: &Switch, choice: &Choice) -> Vec<Option<ArmId>> {
    let syntax = source.syntax();
    let (fallbacks, labelled): (Vec<ArmId>, Vec<ArmId>) = choice
        .arms
        .iter()
        .partition(|&&arm| syntax.arms[arm].is_fallback);
    let start_of = |&arm: &ArmId| (syntax.arms[arm].body.start, arm);
    let by_place: FxHashMap<usize, ArmId> = labelled.iter().rev().map(start_of).collect();
    let by_position = kept_arms(source, switch, labelled);
    let arm_of = |(index, case): (usize, &Case)| {
        if case.patterns.is_empty() {
            // With a constant condition, the arm that is left stands alone as a default.
            return fallbacks.first().filter(|_| index > 0).copied();
        }
        let place = source.extent(&case.attributes);
        let placed = place.and_then(|extent| by_place.get(&extent.start));
        placed.or(by_position.get(index)).copied()
    };
    switch.cases.iter().enumerate().map(arm_of).collect()
}

/// `read_verilog` gives a case no place, and drops those that cannot match or that are last and empty.
/// These are the arms that it has kept, or none if that is in doubt.
fn kept_arms(source: &ModuleSource, switch: &Switch, mut labelled: Vec<ArmId>) -> Vec<ArmId> {
    let syntax = source.syntax();
    let cases = switch.cases.iter();
    let count = cases.filter(|case| !case.patterns.is_empty()).count();
    let is_empty = |&arm: &ArmId| {
        let mut assignments = syntax.assignments.iter();
        !assignments.any(|found| syntax.arms[arm].body.contains(&found.extent.start))
    };
    let dropped = labelled.get(count..);
    if dropped.is_some_and(|dropped| dropped.iter().all(is_empty)) {
        return labelled;
    }
    labelled.retain(|&arm| source.constants.is_chosen(arm) != Some(false));
    if labelled.len() == count {
        labelled
    } else {
        Vec::new()
    }
}
