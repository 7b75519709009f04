//! Which value of a size or a mode would switch on the code that is now left out.
//!
//! No general guess hits the one width that an `else` far down a chain is written for. But the conditions can be worked out for many values.

use std::collections::BTreeSet;

use crate::netlist::map::{Name, NameId};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Assignment, Constant, Constants, SymbolId};

/// A parameter with the values to try, the likeliest to be legal first.
pub type Range = (SymbolId, Vec<i128>);

/// Gives each of `names` the settings under which a further statement assigns it.
pub fn add(source: &ModuleSource, ranges: &[Range], names: &mut [Name]) {
    let syntax = source.syntax();
    let mut left_out = Vec::from_iter(&syntax.assignments);
    left_out.retain(|assignment| is_left_out(&source.constants, assignment));
    let arms = (0..syntax.arms.len()).map(ArmId);
    let arms = arms.filter(|&arm| is_off(&source.constants, arm));
    let deciding = with_sources(
        source,
        arms.flat_map(|arm| syntax.guards(Some(arm))).collect(),
    );
    let overridden: Vec<(SymbolId, Constant)> = (0..names.len())
        .filter(|&id| {
            names[id]
                .parameter
                .as_ref()
                .is_some_and(|it| it.is_overridden)
        })
        .filter_map(|id| Some((SymbolId(id), source.constants.of_symbol(SymbolId(id))?)))
        .collect();
    for (parameter, values) in ranges.iter().filter(|range| deciding.contains(&range.0)) {
        for &value in values {
            let changed = (*parameter, Constant { value, width: 32 });
            let supposed = source
                .constants
                .supposing(overridden.iter().copied().chain([changed]));
            let setting = (NameId(parameter.0), value.to_string());
            for assignment in left_out.extract_if(.., |it| !is_left_out(&supposed, it)) {
                for (target, _) in syntax.targets(assignment) {
                    if !names[target.0].switches.contains(&setting) {
                        names[target.0].switches.push(setting.clone());
                    }
                }
            }
        }
    }
}

fn is_off(constants: &Constants, arm: ArmId) -> bool {
    constants.is_chosen(arm) == Some(false)
}

fn is_left_out(constants: &Constants, assignment: &Assignment) -> bool {
    let mut arms = constants.syntax.arms_around(assignment.surroundings.arm);
    arms.any(|arm| is_off(constants, arm))
}

/// The constants among `pending`, and those that they are made from.
fn with_sources(source: &ModuleSource, mut pending: Vec<SymbolId>) -> BTreeSet<SymbolId> {
    let mut found = BTreeSet::new();
    while let Some(symbol) = pending.pop() {
        if !source.syntax().symbols[symbol].is_signal() && found.insert(symbol) {
            pending.extend(source.influences.sources(symbol));
        }
    }
    found
}
