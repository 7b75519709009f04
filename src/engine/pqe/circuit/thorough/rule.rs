//! A repair with exceptions, and how well one does on a population.

use super::super::repair::{self, Repair};
use super::lanes::{LANES, Lanes, OPERATIONS_PER_TICK, Values};
use crate::engine::aig::{Aig, Edge};
use crate::engine::sat::Budget;

/// A rule that leaves the wrong bit as it was is no nearer than one that spoils this many outputs.
const WEIGHT_OF_WRONG_BIT: u32 = 4;

/// If all of `when` hold before any repair, these inputs get these values.
#[derive(Clone)]
pub struct Patch {
    pub when: Vec<Edge>,
    pub sets: Vec<(usize, bool)>,
}

/// `base`, and then each patch in turn.
#[derive(Clone, Default)]
pub struct Rule {
    pub base: Repair,
    pub patches: Vec<Patch>,
}

impl Rule {
    pub fn of(base: Repair) -> Rule {
        Rule {
            base,
            patches: Vec::new(),
        }
    }

    /// Builds in `relaxed` what the rule puts in place of each input.
    pub fn images(&self, relaxed: &mut Aig) -> Vec<Edge> {
        let mut images = repair::images(&self.base, relaxed);
        for patch in &self.patches {
            let applies = relaxed.all(patch.when.iter().copied());
            for &(input, value) in &patch.sets {
                images[input] = relaxed
                    .or(applies, images[input].equals(value))
                    .equals(value);
            }
        }
        images
    }
}

/// The inputs that a rule should repair.
pub struct Exercise<'a> {
    pub circuit: &'a Aig,
    wrong: usize,
    inputs: Vec<Lanes>,
    pub before: Values,
    /// For each output.
    wanted: Vec<Lanes>,
    pub budget: &'a Budget,
}

/// The circuit on repaired inputs.
#[derive(Default)]
pub struct Attempt {
    pub inputs: Vec<Lanes>,
    pub values: Values,
    /// For each lane, how many outputs and constraints are not as wanted.
    misses: Vec<u32>,
}

impl<'a> Exercise<'a> {
    pub fn new(
        circuit: &'a Aig,
        wrong: usize,
        inputs: &[Lanes],
        budget: &'a Budget,
    ) -> Exercise<'a> {
        let mut before = Values::default();
        before.simulate(circuit, inputs, budget);
        let mut wanted: Vec<Lanes> = circuit.outputs.iter().map(|&y| before.of(y)).collect();
        wanted[wrong] = !wanted[wrong];
        Exercise {
            circuit,
            wrong,
            inputs: inputs.to_vec(),
            before,
            wanted,
            budget,
        }
    }

    /// The edge which says that an output is as `lane` wants it.
    pub fn wanted_edge(&self, output: usize, lane: usize) -> Edge {
        self.circuit.outputs[output].equals(self.wanted[output].has(lane))
    }

    /// The lanes that agree with `lane` on each output whose wanted edge is among `edges`.
    pub fn wanting(&self, edges: &[Edge], lane: usize) -> Lanes {
        let mut lanes = Lanes::ALL;
        for (at, wanted) in self.wanted.iter().enumerate() {
            if edges.contains(&self.wanted_edge(at, lane)) {
                lanes = lanes & wanted.equals(wanted.has(lane));
            }
        }
        lanes
    }

    /// The lanes in which `attempt` has changed the value of `edge`.
    pub fn moved(&self, edge: Edge, attempt: &Attempt) -> Lanes {
        self.before.of(edge) ^ attempt.values.of(edge)
    }

    pub fn repaired_by(&self, rule: &Rule) -> Vec<Lanes> {
        let mut inputs = self.inputs.clone();
        for setting in &rule.base {
            let invert =
                |lanes, &(at, value): &(usize, bool)| lanes ^ self.wanted[at].equals(value);
            let source = setting.source.map_or(Lanes::NONE, |at| self.inputs[at]);
            let start = source ^ Lanes::every(setting.value);
            inputs[setting.input] = setting.unless.iter().fold(start, invert);
        }
        for patch in &rule.patches {
            self.apply(patch, &mut inputs);
        }
        inputs
    }

    pub fn apply(&self, patch: &Patch, inputs: &mut [Lanes]) {
        self.budget
            .charge(1 + patch.sets.len() as u64 / OPERATIONS_PER_TICK);
        let applies = self.before.all(&patch.when);
        for &(input, value) in &patch.sets {
            inputs[input] = inputs[input].merge(Lanes::every(value), applies);
        }
    }

    /// Overwrites `attempt`, whose memory is used again.
    pub fn attempt(&self, inputs: Vec<Lanes>, attempt: &mut Attempt) {
        attempt.values.simulate(self.circuit, &inputs, self.budget);
        attempt.inputs = inputs;
        let mut misses = vec![0; LANES];
        for (at, &output) in self.circuit.outputs.iter().enumerate() {
            let weight = if at == self.wrong {
                WEIGHT_OF_WRONG_BIT
            } else {
                1
            };
            (attempt.values.of(output) ^ self.wanted[at]).for_each(|lane| misses[lane] += weight);
        }
        for &constraint in &self.circuit.constraints {
            attempt
                .values
                .of(!constraint)
                .for_each(|lane| misses[lane] += 1);
        }
        self.budget
            .charge(self.wanted.len() as u64 / 4 + u64::from(misses.iter().sum::<u32>()) / 16);
        attempt.misses = misses;
    }
}

impl Attempt {
    /// A near miss counts for something, so that a patch is rewarded before it completes a repair.
    pub fn merit(&self, lane: usize) -> i64 {
        i64::from((1 << 20) / (self.misses[lane] + 1))
    }

    pub fn total_merit(&self) -> i64 {
        (0..LANES).map(|lane| self.merit(lane)).sum()
    }

    pub fn successes(&self) -> Lanes {
        Lanes::of_bits(|lane| self.misses[lane] == 0)
    }
}
