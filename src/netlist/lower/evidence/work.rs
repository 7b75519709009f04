//! What each branch tests and assigns.

use rustc_hash::FxHashSet;

use super::branches::BranchTable;
use super::signals::SignalTable;
use crate::netlist::lower::Lowering;
use crate::netlist::map::{SignalKind, Work};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Assignment, ChoiceKind, Expr, Syntax};

impl Lowering<'_> {
    pub(super) fn add_work(&mut self, signals: &SignalTable, branches: &BranchTable) {
        let source = self.module_source();
        let syntax = source.syntax();
        let mut defaults = FxHashSet::default();
        for assignment in syntax
            .assignments
            .iter()
            .filter(|assignment| !assignment.kind.is_loop_control())
        {
            for (value, arm) in assignment
                .alternatives
                .iter()
                .filter(|(_, arm)| source.is_live(*arm))
            {
                let work = work_of(source, signals, assignment, value);
                let guards_a_value = arm.is_some_and(|arm| guards_a_value(syntax, assignment, arm));
                let mut around = syntax
                    .arms_around(*arm)
                    .filter_map(|arm| branches.of_arm.get(&arm))
                    .peekable();
                if around.peek().is_none() {
                    defaults.extend(work.iter().map(|work| work.operation.clone()));
                }
                for (depth, &branch) in around.enumerate() {
                    self.map.branches[branch]
                        .work
                        .extend(work.iter().map(|work| Work {
                            is_nested: depth > 0,
                            is_substitute: depth == 0 && guards_a_value && work.constant.is_some(),
                            ..work.clone()
                        }));
                }
            }
        }
        for (&arm, &branch) in &branches.of_arm {
            let tested = syntax
                .tested_by(arm)
                .into_iter()
                .filter_map(|symbol| signals.registers.get(&symbol).copied());
            let tested = tested
                .filter(|&signal| self.map.signals[signal].kind == SignalKind::Register)
                .collect();
            let branch = &mut self.map.branches[branch];
            branch.tested = tested;
            for work in &mut branch.work {
                work.is_default = defaults.contains(&work.operation);
            }
        }
    }
}

/// Whether `arm` is of a `?:` that tests one signal, and the assignment otherwise takes that signal as it is.
fn guards_a_value(syntax: &Syntax, assignment: &Assignment, arm: ArmId) -> bool {
    let choice = syntax.choice_of(arm);
    let [tested] = syntax.signals_in(&choice.subject)[..] else {
        return false;
    };
    let mut values = assignment.alternatives.iter();
    choice.kind == ChoiceKind::Ternary
        && values.any(|(value, _)| syntax.root_of(value) == Some(tested))
}

/// Nothing if the value keeps the target as it is, or says that it does not matter.
fn work_of(
    source: &ModuleSource,
    signals: &SignalTable,
    assignment: &Assignment,
    value: &Expr,
) -> Vec<Work> {
    let syntax = source.syntax();
    let target_text = source.quote(&assignment.target.extent);
    let value_text = source.quote(&value.extent);
    if value.is_unknown() || target_text == value_text {
        return Vec::new();
    }
    let constant = if source.is_constant(value) {
        source.constants.value(value)
    } else {
        None
    };
    let operation = match constant {
        Some(number) => format!("{target_text} = {number}"),
        None => format!("{target_text} = {value_text}"),
    };
    let copied = source.constants.reference(value);
    let mut work = Vec::new();
    for (symbol, part) in syntax.targets(assignment) {
        let register = signals.registers.get(&symbol).copied();
        let keeps_register = match (&copied, source.constants.reference(part)) {
            (Some((from, from_bits)), Some((_, bits))) => {
                let is_stored = source.is_stored(*from);
                is_stored
                    && *from_bits == bits
                    && register.is_some()
                    && signals.registers.get(from).copied() == register
            }
            _ => false,
        };
        if !keeps_register {
            work.push(Work {
                target: syntax.symbols[symbol].name.clone(),
                register,
                constant: constant.map(|number| number as u64),
                is_chosen: assignment.alternatives.len() > 1,
                operation: operation.clone(),
                is_nested: false,
                is_default: false,
                is_substitute: false,
            });
        }
    }
    work
}
