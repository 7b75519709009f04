//! The solver that is asked for a model when the population has died out.
//!
//! Each plug is a copy of much logic, and later plugs make many an early one needless.
//! So the solver gets a plug only when one of its models breaks it.

use fastrand::Rng;

use super::super::nearby::GATES_PER_TICK;
use super::super::relaxed::RelaxedCircuit;
use crate::engine::aig::{Edge, Encoder, Simulator};
use crate::engine::sat::{Answer, Budget};

pub struct Finder {
    encoder: Encoder,
    /// How many of the relaxed circuit's clauses are encoded or waiting.
    clauses_seen: usize,
    /// The positions of the clauses that the solver lacks.
    waiting: Vec<usize>,
    rng: Rng,
}

impl Finder {
    pub fn new() -> Finder {
        Finder {
            encoder: Encoder::default(),
            clauses_seen: 0,
            waiting: Vec::new(),
            rng: Rng::with_seed(0),
        }
    }

    /// The inputs of a model, if there is one. `None` if the budget ran out.
    pub fn model(
        &mut self,
        relaxed: &RelaxedCircuit,
        budget: &Budget,
    ) -> Option<Option<Vec<bool>>> {
        self.take_in_new_clauses(relaxed, budget)?;
        let aig = relaxed.aig();
        let mut simulator = Simulator::new(aig);
        loop {
            match self.encoder.solver.solve(&[], budget) {
                Answer::Sat => {}
                Answer::Unsat => return Some(None),
                Answer::Unknown => return None,
            }
            let value =
                |&input: &Edge| self.encoder.value(input).unwrap_or_else(|| self.rng.bool());
            let model: Vec<bool> = aig.inputs().iter().map(value).collect();
            budget.charge(aig.nodes().len() as u64 / GATES_PER_TICK);
            self.simulate_around(&model, &mut simulator);
            let Some(broken) = self.widest_broken_plug(relaxed, &simulator) else {
                return Some(Some(model));
            };
            let position = self.waiting.remove(broken);
            self.encoder.add_clause(aig, &relaxed.clauses()[position]);
        }
    }

    /// A clause that adds no logic is cheap, and is encoded at once. `None` if the budget ran out.
    fn take_in_new_clauses(&mut self, relaxed: &RelaxedCircuit, budget: &Budget) -> Option<()> {
        let is_of_circuit = |edge: &Edge| edge.node() < relaxed.circuit().nodes().len();
        for (position, clause) in relaxed.clauses().iter().enumerate().skip(self.clauses_seen) {
            if budget.is_spent() {
                return None;
            }
            if clause.iter().all(is_of_circuit) {
                self.encoder.add_clause(relaxed.aig(), clause);
            } else {
                self.waiting.push(position);
            }
            self.clauses_seen += 1;
        }
        Some(())
    }

    /// Lane 0 gets `model`. In the others, one input in sixteen is flipped.
    fn simulate_around(&mut self, model: &[bool], simulator: &mut Simulator) {
        for (input, &value) in simulator.aig().inputs().iter().zip(model) {
            let mut coin = || self.rng.u64(..);
            let flips = coin() & coin() & coin() & coin() & !1;
            simulator.set(input.equals(value), !flips);
        }
        simulator.evaluate();
    }

    /// Of the waiting plugs that remove lane 0, the one that removes most lanes, by its place in `waiting`.
    fn widest_broken_plug(&self, relaxed: &RelaxedCircuit, simulator: &Simulator) -> Option<usize> {
        let removed = |&position: &usize| {
            let edges = relaxed.clauses()[position].iter();
            !edges.fold(0, |kept, &edge| kept | simulator.value(edge))
        };
        let plugs = self.waiting.iter().map(removed).enumerate();
        let broken = plugs.filter(|(_, lanes)| lanes & 1 == 1);
        let (place, _) = broken.max_by_key(|(_, lanes)| lanes.count_ones())?;
        Some(place)
    }
}
