//! Up to 512 models of the relaxed circuit, as unlike each other as can be had cheaply.
//!
//! Once most inputs are plugged, a walk must take small steps, and its lanes stay close relatives.
//! So each step also traces which inputs a lane needs to stay a model, and draws all others afresh.

use fastrand::Rng;

use super::super::relaxed::RelaxedCircuit;
use super::lanes::{LANES, Lanes, OPERATIONS_PER_TICK, Values};
use super::needs;
use crate::engine::aig::{Aig, Edge};
use crate::engine::sat::Budget;

/// For this many steps, the empty lanes try inputs of their own before they become copies.
const FRESH_STEPS: usize = 2;
const MOST_RARITY: u32 = 12;

pub struct Population {
    /// For each input, its value in each lane.
    inputs: Vec<Lanes>,
    /// The lanes that hold a model.
    alive: Lanes,
    /// For each input, the lanes that may stop being models if it changes.
    needed: Vec<Lanes>,
    /// In one step, a needed input flips with a chance of one in 2 to this power.
    rarity: u32,
    /// The last simulation. Between walks, it is that of `inputs`.
    values: Values,
    /// For each node, the lanes of the last simulation that rely on its value.
    traced: Vec<Lanes>,
    rng: Rng,
}

impl Population {
    pub fn new(inputs: usize) -> Population {
        Population {
            inputs: vec![Lanes::NONE; inputs],
            alive: Lanes::NONE,
            needed: vec![Lanes::NONE; inputs],
            rarity: 4,
            values: Values::default(),
            traced: Vec::new(),
            rng: Rng::with_seed(0),
        }
    }

    pub fn inputs(&self) -> &[Lanes] {
        &self.inputs
    }

    pub fn alive(&self) -> Lanes {
        self.alive
    }

    /// For an edge of the circuit without its plugs.
    pub fn value(&self, edge: Edge) -> Lanes {
        self.values.of(edge)
    }

    pub fn remove(&mut self, lanes: Lanes) {
        self.alive = self.alive & !lanes;
    }

    /// The next call must be a walk.
    pub fn restart_from(&mut self, model: &[bool]) {
        self.inputs = model.iter().map(|&value| Lanes::every(value)).collect();
        self.alive = Lanes::ALL;
    }

    pub fn any_lane(&mut self) -> Option<usize> {
        self.rng.choice(self.alive.to_vec())
    }

    /// Moves every lane, and fills the empty ones unless all are empty and stay so.
    pub fn walk(&mut self, relaxed: &RelaxedCircuit, steps: usize, budget: &Budget) {
        let aig = relaxed.aig();
        let clauses = relaxed.clauses();
        let inputs = self.inputs.clone();
        self.alive = self.try_inputs(aig, clauses, &inputs, budget);
        for step in 0..steps {
            if step == FRESH_STEPS {
                self.copy_into_empty_lanes();
            }
            if budget.is_spent() || step >= FRESH_STEPS && self.alive.is_empty() {
                break;
            }
            let moved = self.moved();
            let accepted = self.try_inputs(aig, clauses, &moved, budget);
            let survivors = (accepted & self.alive).count();
            if 8 * survivors < self.alive.count() {
                self.rarity = (self.rarity + 1).min(MOST_RARITY);
            } else if 2 * survivors > self.alive.count() {
                self.rarity = (self.rarity - 1).max(1);
            }
            self.alive = self.alive | accepted;
        }
        self.copy_into_empty_lanes();
        for at in 0..self.inputs.len() {
            self.inputs[at] = self.fresh().merge(self.inputs[at], self.needed[at]);
        }
        self.values
            .simulate(relaxed.circuit(), &self.inputs, budget);
    }

    fn moved(&mut self) -> Vec<Lanes> {
        let mut moved = Vec::new();
        for at in 0..self.inputs.len() {
            let kept = self.needed[at] & self.alive;
            let mut flips = kept;
            for _ in 0..self.rarity {
                if flips.is_empty() {
                    break;
                }
                flips = flips & Lanes::random(&mut self.rng);
            }
            moved.push(self.fresh().merge(self.inputs[at] ^ flips, kept));
        }
        moved
    }

    /// Most lanes toss a coin. Some lean to 0 and some to 1, as corner cases do.
    fn fresh(&mut self) -> Lanes {
        let mut coin = || self.rng.u64(..);
        Lanes::of_words(|word| match word {
            0 => coin() & coin() & coin(),
            1 => coin() & coin(),
            2 => coin() | coin(),
            3 => coin() | coin() | coin(),
            _ => coin(),
        })
    }

    /// Takes over the lanes of `inputs` that are models, and says which those are.
    fn try_inputs(
        &mut self,
        aig: &Aig,
        clauses: &[Vec<Edge>],
        inputs: &[Lanes],
        budget: &Budget,
    ) -> Lanes {
        self.values.simulate(aig, inputs, budget);
        let literals: usize = clauses.iter().map(Vec::len).sum();
        budget.charge(literals as u64 / OPERATIONS_PER_TICK);
        let models = needs::models(clauses, &self.values);
        if !models.is_empty() {
            budget.charge(2 * (literals + aig.nodes().len()) as u64 / OPERATIONS_PER_TICK);
            self.traced.clear();
            self.traced.resize(aig.nodes().len(), Lanes::NONE);
            needs::trace_clauses(
                clauses,
                &self.values,
                models,
                &mut self.traced,
                &mut self.rng,
            );
            needs::trace_gates(aig, &self.values, &mut self.traced, &mut self.rng);
            for (at, input) in aig.inputs().iter().enumerate() {
                self.inputs[at] = self.inputs[at].merge(inputs[at], models);
                self.needed[at] = self.needed[at].merge(self.traced[input.node()], models);
            }
        }
        models
    }

    fn copy_into_empty_lanes(&mut self) {
        while !self.alive.is_empty() && self.alive != Lanes::ALL {
            let way = self.rng.usize(1..LANES);
            let born = self.alive.shuffled(way) & !self.alive;
            if !born.is_empty() {
                for lanes in self.inputs.iter_mut().chain(&mut self.needed) {
                    *lanes = lanes.merge(lanes.shuffled(way), born);
                }
                self.alive = self.alive | born;
            }
        }
    }
}
