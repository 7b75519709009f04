//! Bits that keep one value: which they are, what should move them, and how to say so.

use std::ops::Range;

use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Subject, Suspicion, related};
use crate::lint::words::{self, Pattern};
use crate::netlist::map::{Signal, SignalKind, Write, WriteKind};

/// The bits that simulation never saw move.
pub fn still(context: &Context, signal: &Signal, bits: Range<usize>) -> Pattern {
    Pattern(
        bits.filter_map(|bit| Some((bit, context.simulation.constant(signal.bits[bit])?)))
            .collect(),
    )
}

pub fn changes(signal: &Signal, still: &Pattern) -> Formula {
    still.formula(signal).negated()
}

/// The assignments that would give some of these bits another value.
pub fn movers<'s>(signal: &'s Signal, still: &Pattern) -> Vec<&'s Write> {
    let moves = |write: &&Write| {
        let bits = write.bits.clone().unwrap_or(0..signal.bits.len());
        let mut written = still.0.iter().filter(|(bit, _)| bits.contains(bit));
        match write.kind {
            WriteKind::Hold => false,
            WriteKind::Constant(Some(value)) if write.picks_one_bit => {
                written.any(|&(_, now)| (value & 1 == 1) != now)
            }
            WriteKind::Constant(Some(value)) => {
                written.any(|&(bit, now)| (value >> (bit - bits.start).min(63) & 1 == 1) != now)
            }
            _ => written.next().is_some(),
        }
    };
    signal.writes.iter().filter(moves).collect()
}

pub fn suspicion(context: &Context, signal: &Signal, stuck: &Pattern) -> Suspicion {
    let runs = stuck.runs(signal);
    let phrases: Vec<String> = runs
        .iter()
        .map(|(slice, value)| format!("`{slice}` is always {value}"))
        .collect();
    let (rule, clarity) = match signal.kind {
        SignalKind::Register => (Rule::StuckRegister, Clarity::Register),
        _ => (Rule::UnreachableState, Clarity::Output),
    };
    let movers = movers(signal, stuck);
    let place = match movers[..] {
        [only] => &only.location,
        _ => movers
            .iter()
            .map(|write| &write.location)
            .find(|&place| place == signal.main_assignment())
            .or(movers.last().map(|write| &write.location))
            .unwrap_or(signal.main_assignment()),
    };
    let evidence = related(place, "this assignment never changes it");
    let mut suspicion = Suspicion::new(
        rule,
        changes(signal, stuck),
        words::list(&phrases, "and"),
        stuck.test(signal, true),
        evidence,
    );
    suspicion.aliases.push(stuck.flat_test(signal, true));
    suspicion.otherwise = format!("`{}` would change", runs[0].0);
    suspicion.clarity = clarity;
    suspicion.subject = Subject::Bits(stuck.0.clone());
    // A copy of the next value is written under no condition, and says nothing of who wants the change.
    let conditional = movers
        .iter()
        .filter(|write| matches!(write.kind, WriteKind::Constant(_)) || movers.len() == 1);
    suspicion.branches = conditional.filter_map(|write| write.branch).collect();
    for &branch in &suspicion.branches {
        suspicion.names.extend(&context.map.branches[branch].names);
    }
    suspicion.about(signal)
}
