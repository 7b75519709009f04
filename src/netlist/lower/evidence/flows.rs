//! Which values reach a signal, through any variables that hold its next value.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::last_words::LastWords;
use crate::base::source::Extent;
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, Assignment, ChoiceKind, Expr, ExprKind, SymbolId};

/// One value that reaches a wire.
pub struct Flow<'s> {
    pub assignment: &'s Assignment,
    pub value: &'s Expr,
    pub arm: Option<ArmId>,
    /// The variable that is assigned.
    pub variable: SymbolId,
    /// The bits of the wire that it goes to, unless an index decides that.
    pub bits: Option<Range<usize>>,
    /// Whether the value is a variable whose own values are flows too.
    pub is_forwarded: bool,
    /// Whether those bits get just this value, rather than a part of it.
    pub is_alone: bool,
    /// Whether, too, every value of the variable is meant for them.
    pub is_exact: bool,
    pub overridden_by: Option<&'s Extent>,
}

/// Some bits of a variable that flow into the wire from the bit `start` up.
struct Feeder {
    variable: SymbolId,
    bits: Range<usize>,
    start: usize,
    is_exact: bool,
}

/// What is assigned to a variable. It is worked out once, as one struct may hold the next values of all registers.
pub struct Assigned<'s> {
    last_words: LastWords<'s>,
    /// Each part of a target that names the variable, with its bits unless an index decides them.
    parts: Vec<(&'s Assignment, &'s Expr, Option<Range<usize>>)>,
}

impl<'s> Assigned<'s> {
    fn to(source: &'s ModuleSource, variable: SymbolId) -> Assigned<'s> {
        let mut parts = Vec::new();
        for assignment in source.assignments_to(variable) {
            for (symbol, part) in source.syntax().targets(assignment) {
                if symbol == variable {
                    let bits = source.constants.reference(part).map(|(_, bits)| bits);
                    parts.push((assignment, part, bits));
                }
            }
        }
        Assigned {
            last_words: LastWords::on(source, variable),
            parts,
        }
    }
}

/// Walks back from a signal through the variables that it is a copy of.
pub fn flows<'s>(
    source: &'s ModuleSource,
    root: SymbolId,
    width: usize,
    known: &mut FxHashMap<SymbolId, Assigned<'s>>,
) -> Vec<Flow<'s>> {
    let mut flows = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![Feeder {
        variable: root,
        bits: 0..width,
        start: 0,
        is_exact: true,
    }];
    while let Some(feeder) = pending.pop() {
        if !seen.insert((feeder.variable, feeder.start)) {
            continue;
        }
        let assigned = known.entry(feeder.variable);
        let assigned = assigned.or_insert_with(|| Assigned::to(source, feeder.variable));
        for &(assignment, part, ref bits) in &assigned.parts {
            let written = match part.kind {
                ExprKind::Name(_) if feeder.variable == root => Some(0..width),
                _ => bits.clone(),
            };
            let shared = written
                .as_ref()
                .map(|bits| bits.start.max(feeder.bits.start)..bits.end.min(feeder.bits.end));
            if shared.as_ref().is_some_and(Range::is_empty) {
                continue;
            }
            let bits = shared.as_ref().map(|shared| {
                let start = feeder.start + shared.start - feeder.bits.start;
                start..start + shared.len()
            });

            for (value, arm) in assignment
                .alternatives
                .iter()
                .filter(|(_, arm)| source.is_live(*arm))
            {
                let share = share_of(source, &assignment.target, part, value);
                let is_alone = share.is_some() && written == shared;
                let mut flow = Flow {
                    is_forwarded: false,
                    assignment,
                    value: share.unwrap_or(value),
                    arm: *arm,
                    variable: feeder.variable,
                    bits: bits.clone(),
                    is_alone,
                    is_exact: feeder.is_exact && is_alone,
                    overridden_by: assigned.last_words.overriding(assignment),
                };
                if is_alone && let Some(next) = next_feeder(source, &flow, root) {
                    flow.is_forwarded = !source.influences.assignments_to(next.variable).is_empty();
                    pending.push(next);
                }
                flows.push(flow);
            }
        }
    }
    flows
}

/// The part of a value that goes to one part of the target, as `d` goes to `b` in `{a, b} <= {c, d}`.
fn share_of<'s>(
    source: &ModuleSource,
    target: &Expr,
    part: &Expr,
    value: &'s Expr,
) -> Option<&'s Expr> {
    let parts = target.concatenated();
    if parts.len() == 1 {
        return Some(value);
    }
    let values = value.concatenated();
    let width = |expression: &Expr| {
        source
            .constants
            .layout_of(expression)
            .map(|layout| layout.width)
    };
    let is_aligned = parts.len() == values.len()
        && parts
            .iter()
            .zip(&values)
            .all(|(part, value)| width(part) == width(value));
    let position = parts.iter().position(|other| other.extent == part.extent)?;
    is_aligned.then(|| values[position])
}

/// The variable that a value is a copy of, if the module works it out anew in each cycle.
fn next_feeder(source: &ModuleSource, flow: &Flow, root: SymbolId) -> Option<Feeder> {
    let syntax = source.syntax();
    let target = flow.bits.clone()?;
    let (variable, mut bits) = source.constants.reference(flow.value.without_casts())?;
    if variable == root || !syntax.symbols[variable].is_signal() || source.is_stored(variable) {
        return None;
    }
    let is_same_width = bits.len() == target.len();
    bits.end = bits.end.min(bits.start + target.len());
    Some(Feeder {
        variable,
        bits,
        start: target.start,
        is_exact: flow.is_exact && is_same_width && is_next_value(source, variable, root, flow.arm),
    })
}

/// Whether all values of `variable` are meant for `register`, which copies it in `arm`. Under a
/// condition, only some values of a shared variable may be.
fn is_next_value(
    source: &ModuleSource,
    variable: SymbolId,
    register: SymbolId,
    arm: Option<ArmId>,
) -> bool {
    let conditions = |arm| {
        let around = source.syntax().arms_around(arm);
        around
            .filter(|&arm| source.is_decided_at_run_time(arm))
            .count()
    };
    if conditions(arm) <= 1 || source.influences.reader_count(variable) == 1 {
        return true;
    }
    // A saved state goes back into the next state too, but under more conditions than the state itself.
    let fewest = |from, to| {
        let arms = copies(source, to).filter(|&(copied, _)| copied == from);
        arms.map(|(_, arm)| conditions(arm)).min()
    };
    let round_trip = |held: SymbolId| Some(fewest(held, variable)? + fewest(variable, held)?);
    let trips = copies(source, variable).filter_map(|(held, _)| round_trip(held));
    let Some(shortest) = trips.min() else {
        return false;
    };
    // If each arm names its next state, the state itself is decoded and never copied.
    let mut states = decoded_for(source, variable).filter(|&it| fewest(variable, it).is_some());
    match states.next() {
        Some(state) if round_trip(state).is_none() => state == register,
        _ => round_trip(register) == Some(shortest),
    }
}

/// The variables that an outermost `case` looks at to assign `target`.
fn decoded_for(source: &ModuleSource, target: SymbolId) -> impl Iterator<Item = SymbolId> {
    let syntax = source.syntax();
    source.assignments_to(target).filter_map(move |assignment| {
        let arms = syntax.arms_around(assignment.surroundings.arm);
        let cases = arms.map(|arm| syntax.choice_of(arm));
        let outermost = cases
            .filter(|it| matches!(it.kind, ChoiceKind::Case { .. }))
            .last()?;
        syntax.root_of(&outermost.subject)
    })
}

/// The variables that are assigned to `target` as they are, each with the arm that does it.
fn copies(
    source: &ModuleSource,
    target: SymbolId,
) -> impl Iterator<Item = (SymbolId, Option<ArmId>)> {
    let values = source
        .assignments_to(target)
        .flat_map(|assignment| &assignment.alternatives);
    values.filter_map(|(value, arm)| Some((source.constants.reference(value)?.0, *arm)))
}
