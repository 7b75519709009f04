//! Which value of a size or a mode would switch on the code that is now left out.
//!
//! No general guess hits the one width that an `else` far down a chain is written for. But the conditions can be worked out for many values.

use std::collections::BTreeSet;

use crate::netlist::map::{Name, NameId};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Constant, SymbolId};

/// A parameter with the values to try, the likeliest to be legal first.
pub type Range = (SymbolId, Vec<i128>);

/// Gives each of `names` the settings under which a further statement assigns it.
pub fn add(source: &ModuleSource, ranges: &[Range], names: &mut [Name]) {
    let syntax = source.syntax();
    let is_left_out = |arm: &ArmId| source.constants.is_chosen(*arm) == Some(false);
    let mut left_out: Vec<_> = (syntax.assignments.iter())
        .filter(|it| {
            syntax
                .arms_around(it.surroundings.arm)
                .any(|arm| is_left_out(&arm))
        })
        .collect();
    let arms = (0..syntax.arms.len()).map(ArmId).filter(is_left_out);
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
            let is_off = |arm: ArmId| supposed.is_chosen(arm) == Some(false);
            let setting = (NameId(parameter.0), value.to_string());
            for assignment in left_out.extract_if(.., |it| {
                !syntax.arms_around(it.surroundings.arm).any(is_off)
            }) {
                for (target, _) in syntax.targets(assignment) {
                    if !names[target.0].switches.contains(&setting) {
                        names[target.0].switches.push(setting.clone());
                    }
                }
            }
        }
    }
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
