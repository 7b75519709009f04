//! The circuit without the clause, searched for an input that makes use of its absence.
//!
//! A plug removes inputs whose wrong output vector is possible after all. Only the logic that a clause
//! reads is ever encoded.

use fastrand::Rng;

use super::inverse::Inverses;
use super::nearby::Neighbourhood;
use super::random_walk::RandomWalk;
use super::repair::{self, Example};
use super::trial::Trial;
use super::{OutputClause, plug};
use crate::engine::aig::{Aig, Edge, Encoder};
use crate::engine::sat::{Answer, Budget};

/// The length of the walk to each next model, and of the walk away from a solver's model.
const STEPS: usize = 8;
const STEPS_TO_SCATTER: usize = 24;

pub struct RelaxedCircuit<'a> {
    circuit: &'a Aig,
    clause: OutputClause,
    /// The circuit and the logic of the plugs. Its outputs have the wrong bit.
    aig: Aig,
    clauses: Vec<Vec<Edge>>,
    /// It has the first `clauses_encoded`, and gets the others only when it is needed.
    encoder: Encoder,
    clauses_encoded: usize,
    walk: RandomWalk,
    inverses_plugged: usize,
    rng: Rng,
    budget: &'a Budget,
}

impl<'a> RelaxedCircuit<'a> {
    pub fn new(circuit: &'a Aig, clause: OutputClause, budget: &'a Budget) -> RelaxedCircuit<'a> {
        budget.charge(circuit.nodes().len() as u64);
        let mut aig = circuit.clone();
        let gate = std::mem::replace(
            &mut aig.outputs[clause.output],
            Edge::constant(!clause.value),
        );
        let required = [gate.equals(clause.value)]
            .into_iter()
            .chain(circuit.constraints.iter().copied());
        RelaxedCircuit {
            circuit,
            clause,
            aig,
            clauses: required.map(|edge| vec![edge]).collect(),
            encoder: Encoder::default(),
            clauses_encoded: 0,
            walk: RandomWalk::new(circuit),
            inverses_plugged: 0,
            rng: Rng::with_seed(0),
            budget,
        }
    }

    pub fn circuit(&self) -> &Aig {
        self.circuit
    }

    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// What a model must satisfy.
    pub fn clauses(&self) -> &[Vec<Edge>] {
        &self.clauses
    }

    /// The inputs of a model, if there is one. Those that no clause reads are random.
    /// `None` if the budget ran out.
    pub fn any_model(&mut self) -> Option<Option<Vec<bool>>> {
        for clause in &self.clauses[self.clauses_encoded..] {
            if self.budget.is_spent() {
                return None;
            }
            self.encoder.add_clause(&self.aig, clause);
            self.clauses_encoded += 1;
        }
        let answer = self.encoder.solver.solve(&[], self.budget);
        let value = |&input: &Edge| self.encoder.value(input).unwrap_or_else(|| self.rng.bool());
        match answer {
            Answer::Sat => Some(Some(self.circuit.inputs().iter().map(value).collect())),
            Answer::Unsat => Some(None),
            Answer::Unknown => None,
        }
    }

    /// As [`Self::any_model`], from the random walk. The solver is asked only when that has died out.
    pub fn typical_model(&mut self) -> Option<Option<Vec<bool>>> {
        if !self.budget.is_spent()
            && let Some(model) = self
                .walk
                .advance(&self.aig, &self.clauses, STEPS, self.budget)
        {
            return Some(Some(model));
        }
        Some(self.any_model()?.map(|model| {
            self.walk.restart_from(&model);
            self.walk
                .advance(&self.aig, &self.clauses, STEPS_TO_SCATTER, self.budget)
                .unwrap_or(model)
        }))
    }

    /// Adds a clause that the whole circuit implies.
    pub fn add_property(&mut self, property: &[(usize, bool)]) {
        // Any other property holds here as it does there.
        if property.contains(&(self.clause.output, self.clause.value)) {
            self.add_clause(
                property
                    .iter()
                    .map(|&(i, value)| self.aig.outputs[i].equals(value))
                    .collect(),
            );
        }
    }

    /// EG-PQE's plug: one output vector.
    pub fn plug_vector(&mut self, vector: &[bool]) {
        self.add_clause(
            self.aig
                .outputs
                .iter()
                .zip(vector)
                .map(|(y, &value)| y.equals(!value))
                .collect(),
        );
    }

    /// Removes every input on which one repair works: of those that fit `example`, the best on the models of the walk.
    /// That is the least if none does better, and else the widest.
    pub fn plug_repair(&mut self, example: &Example, nearby: &mut Neighbourhood) {
        let trial = |repair| {
            Trial::new(
                repair,
                self.circuit,
                &self.aig.outputs,
                &self.walk,
                self.budget,
            )
        };
        let mut best = trial(example.least());
        if best.successes < u64::BITS {
            let before = nearby.effects(example.start);
            let wider = example
                .wider(self.circuit, &before, nearby)
                .into_iter()
                .map(trial);
            let widest = wider.max_by_key(|trial| trial.successes);
            best = widest
                .filter(|trial| trial.successes > best.successes)
                .unwrap_or(best);
        }
        self.plug(|aig| repair::images(&best.repair, aig), &best.is_still);
    }

    /// Removes the inputs that are repaired by what `images` builds in their place.
    pub fn plug(&mut self, images: impl FnOnce(&mut Aig) -> Vec<Edge>, is_still: &[bool]) {
        self.budget.charge(self.circuit.nodes().len() as u64 / 4);
        let inputs = images(&mut self.aig);
        let failures = plug::failures(self.circuit, &mut self.aig, &inputs, is_still);
        self.add_clause(failures);
    }

    /// Removes the output vectors that the inverses not yet plugged show to be possible.
    pub fn plug_inverses(&mut self, inverses: &Inverses) {
        for missed in inverses.copy_misses(self.inverses_plugged, &mut self.aig) {
            self.add_clause(vec![missed]);
            self.inverses_plugged += 1;
        }
    }

    pub fn add_clause(&mut self, mut clause: Vec<Edge>) {
        clause.retain(|&edge| edge != Edge::FALSE);
        self.clauses.push(clause);
    }
}
