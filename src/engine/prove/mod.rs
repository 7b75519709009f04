//! From guesses to verdicts: whether an edge of a sequential circuit can ever be true.
//!
//! Cheap methods go first, and each feeds the next: simulation, joint induction, bounded search,
//! a hunt from deep states, IC3. Effort is counted in ticks and work is cut into fixed batches, so the
//! verdicts are the same on any machine and with any number of threads.

mod bounded;
mod certify;
mod explore;
mod frontier;
mod hunt;
mod ic3;
mod induction;
mod patience;
mod pipeline;
mod roam;
mod runs;
mod schedule;
mod system;
mod territory;
#[cfg(test)]
pub(crate) mod tests;
mod wait;

use crate::engine::aig::{Aig, Edge, Trace};
use crate::engine::sat::{Budget, Stop};
use system::System;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Proof),
    /// A run from the initial state, with the goal true in its last cycle. It has been replayed.
    Refuted(Trace),
    Undecided,
}

/// Why a goal is never true. It has been re-checked in a fresh solver.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    /// Clauses that hold initially and, together with "not the goal", are inductive under the
    /// constraints. Only those that this goal needs are here.
    pub lemmas: Vec<Vec<Edge>>,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// What IC3 may spend on one goal in its last and longest try. The other methods scale with it.
    pub ticks_per_goal: u64,
    /// With more goals open than this, a round shares out the effort of this many.
    pub goals_at_full_effort: usize,
    /// Inputs, or their negations, that simulation should seldom make true, such as a reset.
    pub rare: Vec<Edge>,
    /// More edges that are guessed never to be true. They may serve as lemmas, and get no verdict.
    pub helpers: Vec<Edge>,
    pub seed: u64,
    /// Whether to look for runs before proofs, which is quicker if most goals can be reached.
    pub expects_runs: bool,
    /// Try only whether the goals and the helpers keep each other true. That is quick, and leaves much undecided.
    pub only_induction: bool,
    /// Whether the runs found before a stop are still replayed after it, which can take a second.
    pub refutes_after_stop: bool,
    /// Without this, a refutation comes with an empty trace, which saves recording and replaying it.
    pub wants_traces: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            ticks_per_goal: 2_000_000,
            goals_at_full_effort: usize::MAX,
            rare: Vec::new(),
            helpers: Vec::new(),
            seed: 0,
            expects_runs: false,
            only_induction: false,
            refutes_after_stop: true,
            wants_traces: true,
        }
    }
}

/// One verdict for each goal, an edge that is claimed never to be true.
pub fn decide(aig: &Aig, goals: &[Edge], options: &Options, stop: &Stop) -> Vec<Verdict> {
    if stop.is_requested() {
        return goals.iter().map(|_| Verdict::Undecided).collect();
    }
    let system = System::new(aig, goals, options);
    schedule::run(&system, options, stop)
}

/// A shortest run that makes `goal` true after at most `depth` clock steps.
/// `None` if there is none, or if the budget ran out.
pub fn search(aig: &Aig, goal: Edge, depth: usize, budget: &Budget) -> Option<Trace> {
    let goals = [goal];
    let system = System::new(aig, &goals, &Options::default());
    let trace = bounded::shortest(&system, system.goals[0], depth, budget)?;
    let replays = certify::replay(&system.aig, &[(system.goals[0], &trace)], &Stop::default());
    if !replays[0] {
        return None;
    }
    Some(system.trace_in_source(&trace))
}
