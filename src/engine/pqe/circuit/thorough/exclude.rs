//! Whether an output vector is possible, and if not, a clause that excludes many others with it.
//!
//! The solver gets the outputs in order of preference. Its core leans to the early ones, and the late
//! ones are the first to be dropped from it. An output is preferred if most open vectors share its value,
//! and if recent clauses have it: clauses over the same few outputs leave the fewest gaps between them.

use super::super::Property;
use super::super::nearby::Neighbourhood;
use super::super::reach::{MINIMISE_TICKS, Possibility};
use super::super::whole::{ModelOrCore, WholeCircuit};
use super::lanes::{Lanes, OPERATIONS_PER_TICK};
use crate::engine::aig::{Aig, Edge};
use crate::engine::sat::Budget;

/// What is left of an output's popularity after each clause.
const DECAY: f64 = 0.99;
/// Charged to an output that loses no aim, too, as a shorter clause is likely to cover more.
const LEAST_LOSS: f64 = 0.5;
/// When few aims are left, all of them together count for this many more.
const WEIGHT_OF_ALL_AIMS: f64 = 4.0;

/// The vectors that a clause should exclude, if it can.
pub struct Aims {
    pub lanes: Lanes,
    /// For each output.
    pub values: Vec<Lanes>,
}

impl Aims {
    pub fn falsifying(&self, property: &Property) -> Lanes {
        let keep_false =
            |lanes, &(at, value): &(usize, bool)| lanes & self.values[at].equals(!value);
        property.iter().fold(self.lanes, keep_false)
    }
}

/// A method that returns `None` has run out of budget.
pub struct Excluder<'a> {
    circuit: &'a Aig,
    wrong: usize,
    whole: WholeCircuit,
    nearby: Neighbourhood<'a>,
    /// For each output, the clauses that have it, older ones counting less.
    popularity: Vec<f64>,
    budget: &'a Budget,
}

/// `target` differs in the wrong bit from what `start` gives.
struct Query<'a> {
    start: &'a [bool],
    target: &'a [bool],
    aims: &'a Aims,
}

enum Reply {
    Model(Vec<bool>),
    /// These outputs cannot all be as in the target.
    Core(Vec<usize>),
}

impl<'a> Excluder<'a> {
    pub fn new(circuit: &'a Aig, wrong: usize, budget: &'a Budget) -> Excluder<'a> {
        Excluder {
            circuit,
            wrong,
            whole: WholeCircuit::new(circuit),
            nearby: Neighbourhood::new(circuit, wrong, budget),
            popularity: vec![0.0; circuit.outputs.len()],
            budget,
        }
    }

    pub fn ask(&mut self, start: &[bool], target: &[bool], aims: &Aims) -> Option<Possibility> {
        let query = &Query {
            start,
            target,
            aims,
        };
        self.whole.stay_near(self.nearby.visit(start));
        let all: Vec<usize> = (0..target.len()).filter(|&at| at != self.wrong).collect();
        let mut popular = all.clone();
        popular.retain(|&at| self.popularity[at] > 0.0);
        let mut reply = self.solve_ranked(query, popular)?;
        if matches!(reply, Reply::Model(_)) {
            reply = self.solve_ranked(query, all)?;
        }
        let core = match reply {
            Reply::Model(model) => return Some(Possibility::By(model)),
            Reply::Core(core) => self.minimise(query, core),
        };
        for popularity in &mut self.popularity {
            *popularity *= DECAY;
        }
        for &at in &core {
            self.popularity[at] += 1.0;
        }
        let property = core.into_iter().map(|at| (at, !target[at])).collect();
        Some(Possibility::Never(property))
    }

    fn solve_ranked(&mut self, query: &Query, mut others: Vec<usize>) -> Option<Reply> {
        self.rank(query, &[self.wrong], &mut others);
        others.insert(0, self.wrong);
        self.solve(query, &others, self.budget)
    }

    /// Drops outputs from a core while it stays one, within a limit. Sorts the rest.
    fn minimise(&mut self, query: &Query, mut core: Vec<usize>) -> Vec<usize> {
        let mut needed = vec![self.wrong];
        let mut untried = core.clone();
        untried.retain(|&at| at != self.wrong);
        self.budget.with_at_most(MINIMISE_TICKS, |share| {
            while let Some(worst) = untried.pop() {
                match self.solve(query, &[&needed[..], &untried].concat(), share) {
                    Some(Reply::Core(shorter)) => {
                        untried.retain(|at| shorter.contains(at));
                        core = shorter;
                    }
                    Some(Reply::Model(_)) => {
                        needed.push(worst);
                        self.rank(query, &needed, &mut untried);
                    }
                    None => break,
                }
            }
        });
        core.sort_unstable();
        core
    }

    /// Puts first the `outputs` that are best to add to `chosen`.
    fn rank(&self, query: &Query, chosen: &[usize], outputs: &mut [usize]) {
        self.budget
            .charge(4 * outputs.len() as u64 / OPERATIONS_PER_TICK);
        let aims = query.aims;
        let agreeing = |at: usize| aims.values[at].equals(query.target[at]);
        let covered = chosen
            .iter()
            .fold(aims.lanes, |lanes, &at| lanes & agreeing(at));
        let count = |lanes: Lanes| lanes.count() as f64;
        let weight = WEIGHT_OF_ALL_AIMS / count(aims.lanes);
        let total = count(covered) + WEIGHT_OF_ALL_AIMS;
        outputs.sort_by_cached_key(|&at| {
            let kept = count(covered & agreeing(at)) + weight * count(aims.lanes & agreeing(at));
            // Close to the logarithm of `total / kept`, which machines would round differently.
            let loss = (total - kept) / (total * kept).sqrt();
            let cost = (LEAST_LOSS + loss) / (1.0 + self.popularity[at]);
            // The bits of positive numbers are in the order of the numbers.
            cost.to_bits()
        });
    }

    /// Asks for `outputs` as in the target. A core keeps their order.
    fn solve(&mut self, query: &Query, outputs: &[usize], budget: &Budget) -> Option<Reply> {
        let circuit = self.circuit;
        let edge = |&at: &usize| circuit.outputs[at].equals(query.target[at]);
        let edges: Vec<Edge> = outputs.iter().map(edge).collect();
        loop {
            match self
                .whole
                .solve_near(circuit, &edges, query.start, budget)?
            {
                ModelOrCore::Core(core) => {
                    let in_core = outputs.iter().filter(|at| core.contains(&edge(at)));
                    return Some(Reply::Core(in_core.copied().collect()));
                }
                ModelOrCore::Model(model) => {
                    if circuit.constraints.is_empty()
                        || !self.whole.require_broken(self.nearby.visit(&model))
                    {
                        return Some(Reply::Model(model));
                    }
                }
            }
        }
    }
}
