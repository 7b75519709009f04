//! Simulation of the inputs that are a few bits away from a given one, 64 at a time.

use fastrand::Rng;

use super::effects::Effects;
use super::samples::Samples;
use crate::engine::aig::{Aig, Edge, Node, Simulator, Stimulus};
use crate::engine::sat::Budget;

/// Gates simulated in the time of one solver tick.
pub const GATES_PER_TICK: u64 = 16;

/// A search for a one-bit repair tries no more inputs than this; the solver is cheaper beyond.
const MOST_FLIPS: usize = 1024;
const RANDOM_BLOCKS: usize = 8;

pub struct Neighbourhood<'a> {
    aig: &'a Aig,
    simulator: Simulator<'a>,
    /// The output with the wrong bit, and the inputs that it reads.
    wrong: usize,
    support: Vec<usize>,
    budget: &'a Budget,
    rng: Rng,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(aig: &'a Aig, wrong: usize, budget: &'a Budget) -> Neighbourhood<'a> {
        let position = |leaf| match aig.node(leaf) {
            Node::Input(position) => Some(position as usize),
            _ => None,
        };
        let support = aig
            .support(&[aig.outputs[wrong]])
            .into_iter()
            .filter_map(position)
            .collect();
        Neighbourhood {
            aig,
            simulator: Simulator::new(aig),
            wrong,
            support,
            budget,
            rng: Rng::with_seed(0),
        }
    }

    /// The last simulation.
    pub fn simulator(&self) -> &Simulator<'a> {
        &self.simulator
    }

    /// Simulates `inputs` in lane 0.
    pub fn visit(&mut self, inputs: &[bool]) -> &Simulator<'a> {
        self.simulate(inputs, &[]);
        &self.simulator
    }

    pub fn outputs(&mut self, inputs: &[bool]) -> Vec<bool> {
        self.simulate(inputs, &[]);
        self.aig
            .outputs
            .iter()
            .map(|&output| self.simulator.lane(output, 0))
            .collect()
    }

    pub fn sample_at_random(&mut self, samples: &mut Samples) {
        let mut stimulus = Stimulus::new(self.aig.inputs(), &[], 0);
        for _ in 0..RANDOM_BLOCKS {
            stimulus.change_habits(u64::MAX);
            stimulus.drive(&mut self.simulator);
            self.evaluate();
            samples.record(&self.simulator);
        }
    }

    /// Inputs one bit away from `inputs` that give `target`. The near misses become samples.
    pub fn flip_one(
        &mut self,
        inputs: &[bool],
        target: &[bool],
        samples: &mut Samples,
    ) -> Option<Vec<bool>> {
        let candidates: Vec<usize> = self
            .support
            .iter()
            .rev()
            .take(MOST_FLIPS)
            .copied()
            .collect();
        candidates.chunks(64).find_map(|flips| {
            self.simulate(inputs, flips);
            if self
                .simulator
                .value(self.aig.outputs[self.wrong].equals(target[self.wrong]))
                != 0
            {
                samples.record(&self.simulator);
            }
            self.hit(target)
        })
    }

    /// Simulates `model` in lane 0, points on the way back to `start` up to lane 31, and points ever
    /// further from `model` in the rest.
    pub fn around(&mut self, model: &[bool], start: &[bool]) {
        for (at, &input) in self.aig.inputs().iter().enumerate() {
            let mut undone = 0;
            if start[at] != model[at] {
                undone =
                    1 << self.rng.u32(1..32) | self.rng.u64(..) & self.rng.u64(..) & 0xffff_0000;
            }
            self.simulator.set(input.equals(model[at]), !undone);
        }
        for lane in 32..64 {
            for _ in 0..(lane / 4 - 7).min(self.support.len()) {
                let input = self.aig.inputs()[self.support[self.rng.usize(..self.support.len())]];
                self.simulator
                    .set(input, self.simulator.value(input) ^ 1 << lane);
            }
        }
        self.evaluate();
    }

    /// The inputs of a lane of the last simulation that gave `target`.
    pub fn hit(&self, target: &[bool]) -> Option<Vec<bool>> {
        let lane = Some(self.lanes_with(&self.edges(target)).trailing_zeros())
            .filter(|&lane| lane < 64)?;
        Some(
            self.aig
                .inputs()
                .iter()
                .map(|&input| self.simulator.lane(input, lane))
                .collect(),
        )
    }

    /// The outputs in which lane 0 of the last simulation missed `target`.
    pub fn differences(&self, target: &[bool]) -> impl Iterator<Item = usize> {
        (0..target.len()).filter(|&at| self.simulator.lane(self.aig.outputs[at], 0) != target[at])
    }

    /// Takes back the differences from `start` that `repaired` does not need to give `target`.
    pub fn undo_spare_changes(&mut self, start: &[bool], repaired: &mut [bool], target: &[bool]) {
        self.undo_changes_spare_for(start, repaired, &self.edges(target));
    }

    /// Takes back the differences from `start` that `repaired` does not need to make `wanted` true.
    pub fn undo_changes_spare_for(
        &mut self,
        start: &[bool],
        repaired: &mut [bool],
        wanted: &[Edge],
    ) {
        let mut changed: Vec<usize> = (0..start.len())
            .filter(|&i| start[i] != repaired[i])
            .collect();
        while changed.len() > 1 && !self.budget.is_spent() {
            let spare = self.harmless_flips(repaired, &changed, wanted);
            if spare.is_empty() {
                return;
            }
            // Two spare changes may stand in for each other, so lane k undoes only the first k + 1.
            self.simulate_masks(
                repaired,
                spare
                    .iter()
                    .enumerate()
                    .map(|(k, &input)| (input, u64::MAX << k)),
            );
            let count = 64 - self.lanes_with(wanted).leading_zeros() as usize;
            spare
                .iter()
                .take(count)
                .for_each(|&input| repaired[input] ^= true);
            changed.retain(|&input| start[input] != repaired[input]);
        }
    }

    pub fn effects(&mut self, inputs: &[bool]) -> Effects {
        let outputs = self.outputs(inputs);
        let all: Vec<usize> = (0..inputs.len()).collect();
        let mut effects = Effects::new();
        for flips in all.chunks(64) {
            self.simulate(inputs, flips);
            let mut flipped = vec![Vec::new(); flips.len()];
            for (at, (output, &value)) in self.aig.outputs.iter().zip(&outputs).enumerate() {
                let mut lanes = self.simulator.value(output.equals(!value));
                while lanes != 0 {
                    flipped[lanes.trailing_zeros() as usize].push(at);
                    lanes &= lanes - 1;
                }
            }
            let allowed = self.simulator.allowed_lanes();
            effects.extend(
                (0..)
                    .zip(flipped)
                    .map(|(lane, outputs)| (allowed >> lane & 1 == 1).then_some(outputs)),
            );
        }
        effects
    }

    /// Up to 64 of `candidates`, each of which can be flipped and still leave `wanted` true.
    fn harmless_flips(
        &mut self,
        inputs: &[bool],
        candidates: &[usize],
        wanted: &[Edge],
    ) -> Vec<usize> {
        let harmless = candidates.chunks(64).flat_map(|flips| {
            self.simulate(inputs, flips);
            let lanes = self.lanes_with(wanted);
            flips
                .iter()
                .enumerate()
                .filter(move |(lane, _)| lanes >> lane & 1 == 1)
                .map(|(_, &input)| input)
        });
        harmless.take(64).collect()
    }

    fn edges(&self, target: &[bool]) -> Vec<Edge> {
        let outputs = self.aig.outputs.iter().zip(target);
        outputs
            .map(|(output, &value)| output.equals(value))
            .collect()
    }

    fn lanes_with(&self, wanted: &[Edge]) -> u64 {
        wanted
            .iter()
            .fold(self.simulator.allowed_lanes(), |hits, &edge| {
                hits & self.simulator.value(edge)
            })
    }

    /// Lane `k` gets `inputs` with `flips[k]` inverted.
    fn simulate(&mut self, inputs: &[bool], flips: &[usize]) {
        self.simulate_masks(
            inputs,
            flips
                .iter()
                .enumerate()
                .map(|(lane, &input)| (input, 1 << lane)),
        );
    }

    /// Each of `flips` is an input, and the lanes in which it is inverted.
    fn simulate_masks(&mut self, inputs: &[bool], flips: impl Iterator<Item = (usize, u64)>) {
        for (&input, &value) in self.aig.inputs().iter().zip(inputs) {
            self.simulator.set_all_lanes(input, value);
        }
        for (flip, lanes) in flips {
            let input = self.aig.inputs()[flip];
            self.simulator
                .set(input, self.simulator.value(input) ^ lanes);
        }
        self.evaluate();
    }

    fn evaluate(&mut self) {
        self.budget
            .charge(self.aig.nodes().len() as u64 / GATES_PER_TICK);
        self.simulator.evaluate();
    }
}
