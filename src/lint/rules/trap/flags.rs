//! A flag that is set, and whose clearing branch never runs while it is.
//!
//! Many flags rise once for good, and are cleared in passing before that. So a flag is asked about
//! only if a branch that clears it is dead, or does nothing else and needs it to be clear already.

use std::collections::BTreeMap;

use super::stay::{Exit, Stay};
use crate::engine::aig::Encoder;
use crate::engine::sat::Answer;
use crate::lint::context::Context;
use crate::lint::formula::edge;
use crate::lint::suspicion::Inquiry;
use crate::netlist::map::{BranchForm, BranchId, Probe, Signal, SignalKind, Write, WriteKind};

const TICKS: u64 = 100_000;

/// It has no goals of its own, as `dead-branch` asks about the branches.
pub fn inquiry<'a>(context: &'a Context) -> Inquiry<'a> {
    Inquiry::new(Vec::new(), |_| {
        let mut encoder = Encoder::default();
        let signals = context.own_signals();
        let asked = signals.filter(|&(id, _)| context.asks_about(id));
        let stays = asked.flat_map(|(_, signal)| with_an_idle_exit(context, &mut encoder, signal));
        let traps = stays.filter(|stay| stay.is_never_left(context) && stay.is_entered(context));
        traps.map(|stay| stay.suspicion(context)).collect()
    })
}

/// Both values of each register of one bit.
pub fn values<'a>(context: &'a Context) -> Vec<Stay<'a>> {
    let mut stays = Vec::new();
    for (id, flag) in context.own_signals() {
        if flag.kind != SignalKind::Register || flag.bits.len() > 1 || !context.asks_about(id) {
            continue;
        }
        for value in [false, true] {
            let mut stay = Stay::of_bit(flag, 0, value);
            let ends_it =
                |write: &&Write| write.kind == WriteKind::Constant(Some(u64::from(!value)));
            stay.exits
                .extend(flag.writes.iter().filter(ends_it).map(|write| Exit {
                    location: &write.location,
                    branch: write.branch,
                }));
            let mentions = context.map.mentions.iter();
            for label in mentions.filter(|it| it.signal == id && it.value == u64::from(value)) {
                stay.name = stay.name.or(label.name.as_deref());
                stay.arms.extend(label.own_arm());
            }
            stays.push(stay);
        }
    }
    stays
}

fn with_an_idle_exit<'a>(
    context: &Context,
    encoder: &mut Encoder,
    signal: &'a Signal,
) -> Vec<Stay<'a>> {
    let mut stays: BTreeMap<usize, Stay> = BTreeMap::new();
    for write in &signal.writes {
        let Some(((bit, clear), branch)) = cleared_bit(context, signal, write).zip(write.branch)
        else {
            continue;
        };
        if is_dead_but_meant(context, branch)
            || is_futile(context, encoder, branch, (signal.bits[bit], !clear))
        {
            let stay = stays
                .entry(bit)
                .or_insert_with(|| Stay::of_bit(signal, bit, !clear));
            stay.exits.push(Exit {
                location: &write.location,
                branch: write.branch,
            });
        }
    }
    stays.into_values().collect()
}

/// The one bit that a write gives the value which it has after reset, and that value.
fn cleared_bit(context: &Context, signal: &Signal, write: &Write) -> Option<(usize, bool)> {
    let bit = write.bits.as_ref().filter(|bits| bits.len() == 1)?.start;
    let clear = context.initial_bit(signal.bits[bit])?;
    let clears =
        matches!(write.kind, WriteKind::Constant(Some(value)) if (value & 1 == 1) == clear);
    clears.then_some((bit, clear))
}

/// A catch-all is not meant to run, nor is anything in it.
fn is_dead_but_meant(context: &Context, branch: BranchId) -> bool {
    let around = context.map.branches_around(Some(branch));
    let dead = around.take_while(|it| context.is_dead(it));
    dead.last().is_some_and(|outermost| !outermost.is_catch_all)
}

/// Whether an `if` runs and does nothing but clear the flag, although the conditions on its way
/// rule out that the flag is set.
fn is_futile(
    context: &Context,
    encoder: &mut Encoder,
    branch: BranchId,
    (flag, set): (Probe, bool),
) -> bool {
    let branch = &context.map.branches[branch];
    let (BranchForm::If, [_], &[taken]) = (branch.form, &branch.work[..], &branch.taken[..]) else {
        return false;
    };
    let circuit = &context.circuit.aig;
    let both = [edge(circuit, taken), edge(circuit, flag).equals(set)];
    context.simulation.has_seen(flag, set)
        && !context.is_dead(branch)
        && encoder.solve(circuit, &both, &context.budget(TICKS)) == Answer::Unsat
}
