//! Tells what the designer did not want from what the configuration asks for.
//!
//! Goals are proved in the design as written, so no excuse can cost a proof. A proved suspicion is
//! then excused only by its cause: it falls once what is tied off may move ([`tie_offs`]), or
//! another real elaboration shows its statement at work ([`witness`]). The rejected alternative was
//! to prove goals in one circuit that stands for every configuration. That hides a lost value
//! whenever some other mode writes the same register, and it misses parameters in widths and bounds.

mod candidates;
mod commands;
mod signs;
mod tie_offs;
mod witness;

pub use commands::is_due_to_commands;
pub use tie_offs::may_follow_from_settings;

use super::context::Context;
use super::formula::Formula;
use super::suspicion::Subject;
use super::suspicion::{Stake, Suspicion};
use crate::engine::aig::{Aig, Edge, Encoder};
use crate::engine::prove::{self, Verdict};
use crate::engine::sat::Answer;
use crate::netlist::map::NameId;

const CHECK_TICKS: u64 = 1_000_000;
/// Assumptions that allow no run this long allow next to nothing.
const LIVE_CYCLES: usize = 3;

impl Suspicion {
    /// Makes it a hint, which says why.
    pub fn excuse(&mut self, why: impl Into<String>) {
        self.stake = Stake::Intended;
        self.notes.push(why.into());
    }

    pub fn is_unwanted(&self) -> bool {
        self.stake > Stake::Intended
    }
}

/// Excuses what follows from the configuration. A gap in data must wait for [`excuse_by_cause`].
pub fn excuse_configured(context: &Context, suspicions: &mut [Suspicion]) {
    tie_offs::excuse(context, suspicions);
    tie_offs::mark_consequences_of_faults(context, suspicions);
    let is_open = |suspicion: &&mut Suspicion| {
        matches!(suspicion.stake, Stake::Harmless | Stake::Loss)
            && suspicion.subject != Subject::Data
            && !suspicion.follows_from_fault
    };
    let mut open: Vec<&mut Suspicion> = suspicions.iter_mut().filter(is_open).collect();
    witness::excuse(context, &mut open);
}

/// Other modes may well store a lost value, so only a parameter in the very condition that keeps it out counts.
pub fn excuse_by_cause(context: &Context, suspicion: &mut Suspicion, cause: &[NameId]) {
    if suspicion.subject == Subject::Data {
        // With another magic number the same condition would only keep out another value.
        let is_option = |&name: &NameId| {
            let distances = candidates::distances(context.map, &[name]);
            let mut parameters = candidates::parameters(context.map, &distances).into_iter();
            !context.map.names[name].is_signal
                && parameters.all(|(_, parameter, _)| candidates::is_flag(parameter))
        };
        suspicion.names = cause.iter().copied().filter(is_option).collect();
        witness::excuse(context, &mut [suspicion]);
    }
}

/// For the suspicions about a child whose cause has turned out to be this module's.
pub fn excuse_in_children(context: &Context, mut suspicions: Vec<&mut Suspicion>) {
    suspicions.retain(|suspicion| suspicion.is_in_child && !suspicion.follows_from_fault);
    witness::excuse_in_children(context, &mut suspicions);
}

/// Whether the designer's own assertions rule the goal out.
pub fn is_asserted(context: &Context, goal: &Formula) -> bool {
    if context.circuit.aig.bad.is_empty() {
        return false;
    }
    let mut aig = context.circuit.aig.clone();
    let goal = goal.build(&mut aig);
    let fails = aig.any(context.circuit.aig.bad.iter().copied());
    let is_reset = aig.any(context.model.rare_events(&context.circuit.aig));
    let outside_reset = aig.and(goal, !is_reset);
    let mut encoder = Encoder::default();
    let budget = context.budget(CHECK_TICKS);
    // Most assertions are disabled during reset.
    [goal, outside_reset].into_iter().any(|goal| {
        encoder.solve(&aig, &[goal], &budget) == Answer::Sat
            && encoder.solve(&aig, &[goal, !fails], &budget) == Answer::Unsat
    })
}

/// Whether no run meets the module's assumptions for more than a moment. Everything would be "proved".
pub fn has_impossible_assumptions(context: &Context) -> bool {
    if context.circuit.aig.constraints.is_empty() {
        return false;
    }
    let mut aig: Aig = context.circuit.aig.clone();
    let mut is_alive = Edge::TRUE;
    for _ in 0..LIVE_CYCLES {
        let later = aig.add_latch(Some(false));
        aig.set_next(aig.latches().len() - 1, is_alive);
        is_alive = later;
    }
    let verdicts = prove::decide(&aig, &[is_alive], &prove::Options::default(), context.stop);
    matches!(verdicts[..], [Verdict::Proved(_)])
}
