//! Whether an output vector is possible, and if not, a short clause that says why.
//!
//! Asking a solver for all outputs at once is slow, and gives a long core. So the question names only
//! enough outputs to tell the vector from every sample. Each model is simulated and becomes one more
//! sample, until one gives the whole vector or the few outputs are found to be impossible.

use rustc_hash::FxHashSet;

use super::Property;
use super::nearby::Neighbourhood;
use super::whole::{ModelOrCore, WholeCircuit};
use crate::engine::aig::{Aig, Edge};
use crate::engine::sat::Budget;

/// For this many models the outputs are chosen afresh. After that they only grow.
const FRESH_ROUNDS: usize = 6;
/// After this many, every output that a model gets wrong is added at once.
const PATIENT_ROUNDS: usize = 12;
/// After this many, or this much work, the clause is likely to be long, and all outputs are asked for.
const MOST_ROUNDS: usize = 24;
const CHOOSING_TICKS: u64 = 10_000_000;
/// The work spent on shortening one clause, after which it stays as it is.
pub const MINIMISE_TICKS: u64 = 20_000_000;

pub enum Possibility {
    /// These inputs give the vector.
    By(Vec<bool>),
    /// The circuit implies this clause, which the vector falsifies.
    Never(Property),
}

/// About `target`, which differs in output `wrong` from what `start` gives.
/// A method that returns `None` has run out of budget.
pub struct Question<'q, 'a> {
    pub aig: &'a Aig,
    pub whole: &'q mut WholeCircuit,
    pub nearby: &'q mut Neighbourhood<'a>,
    pub start: &'q [bool],
    pub target: &'q [bool],
    pub wrong: usize,
    pub budget: &'q Budget,
}

impl Question<'_, '_> {
    /// With inputs that differ little from `start`.
    pub fn reach_near(&mut self) -> Option<Possibility> {
        if let Some(repaired) =
            self.nearby
                .flip_one(self.start, self.target, &mut self.whole.samples)
        {
            return Some(Possibility::By(repaired));
        }
        if self.whole.samples.are_few() {
            self.nearby.sample_at_random(&mut self.whole.samples);
        }
        let budget = self.budget;
        let found = budget.with_at_most(CHOOSING_TICKS, |share| self.choose_and_ask(share));
        match found {
            Some(Ok(repaired)) => Some(Possibility::By(repaired)),
            Some(Err(core)) => Some(Possibility::Never(self.minimise(core))),
            None => self.reach(),
        }
    }

    /// Inputs that give the target, or outputs that cannot all be as there.
    fn choose_and_ask(&mut self, budget: &Budget) -> Option<Result<Vec<bool>, Vec<usize>>> {
        let mut chosen = vec![self.wrong];
        for round in 0..MOST_ROUNDS {
            if round < FRESH_ROUNDS {
                chosen.truncate(1);
            }
            self.whole
                .samples
                .separate(self.target, &mut chosen, budget);
            if let Some(core) = self.refute(&chosen, budget)? {
                return Some(Err(core));
            }
            if let Some(repaired) = self.nearby.hit(self.target) {
                return Some(Ok(repaired));
            }
            if round >= PATIENT_ROUNDS {
                chosen.extend(self.nearby.differences(self.target));
            }
        }
        None
    }

    /// As EG-PQE asks: all outputs at once.
    pub fn reach(&mut self) -> Option<Possibility> {
        let all: Vec<usize> = (0..self.target.len()).collect();
        Some(
            match self
                .whole
                .solve_whole(self.aig, &self.edges(&all), self.start, self.budget)?
            {
                ModelOrCore::Model(model) => Possibility::By(model),
                ModelOrCore::Core(core) => {
                    Possibility::Never(self.minimise(self.within(&all, core)))
                }
            },
        )
    }

    /// Drops outputs from an impossible choice while it stays impossible, within a limit.
    pub fn minimise(&mut self, mut core: Vec<usize>) -> Property {
        let wrong = self.wrong;
        let budget = self.budget;
        budget.with_at_most(MINIMISE_TICKS, |share| {
            for output in core.clone().into_iter().filter(|&output| output != wrong) {
                let rest: Vec<usize> = core
                    .iter()
                    .copied()
                    .filter(|&other| other != output)
                    .collect();
                if rest.len() < core.len() && !self.whole.samples.has(self.target, &rest) {
                    match self.refute(&rest, share) {
                        Some(Some(shorter)) => core = shorter,
                        Some(None) => {}
                        None => break,
                    }
                }
            }
        });
        core.sort_unstable();
        core.into_iter()
            .map(|output| (output, !self.target[output]))
            .collect()
    }

    /// Those of `outputs` that cannot all be as in the target. If they can, `nearby` holds a model.
    fn refute(&mut self, outputs: &[usize], budget: &Budget) -> Option<Option<Vec<usize>>> {
        loop {
            match self
                .whole
                .solve_near(self.aig, &self.edges(outputs), self.start, budget)?
            {
                ModelOrCore::Core(core) => return Some(Some(self.within(outputs, core))),
                ModelOrCore::Model(model) => self.nearby.around(&model, self.start),
            }
            self.whole.samples.record(self.nearby.simulator());
            if !self.whole.require_broken(self.nearby.simulator()) {
                return Some(None);
            }
        }
    }

    fn edges(&self, outputs: &[usize]) -> Vec<Edge> {
        outputs
            .iter()
            .map(|&output| self.aig.outputs[output].equals(self.target[output]))
            .collect()
    }

    /// One of `outputs` for each edge of `core` that is not just a constraint.
    fn within(&self, outputs: &[usize], core: Vec<Edge>) -> Vec<usize> {
        let mut core: FxHashSet<Edge> = core.into_iter().collect();
        let each = outputs.iter().zip(self.edges(outputs));
        each.filter(|(_, edge)| core.remove(edge))
            .map(|(&output, _)| output)
            .collect()
    }
}
