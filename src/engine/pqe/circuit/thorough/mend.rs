//! A few changes to one input vector that put one more output right, and spoil none.

use super::super::nearby::Neighbourhood;
use crate::engine::aig::{Aig, Edge, Justifier};
use crate::engine::sat::{Answer, Budget};

const LOOKAHEAD: usize = 2_000;
/// For this many rounds, the solver is told only of the edges that its models have broken.
const LAZY_ROUNDS: usize = 12;
/// Another lane will be easier than one that takes longer than this.
const MOST_TICKS: u64 = 300_000;

pub enum Mending {
    /// Flip these inputs.
    By(Vec<usize>),
    /// These of the wanted edges are never all true.
    Impossible(Vec<Edge>),
    TooHard,
}

pub struct Mender<'a> {
    circuit: &'a Aig,
    solver: Justifier,
    nearby: Neighbourhood<'a>,
    budget: &'a Budget,
}

impl<'a> Mender<'a> {
    pub fn new(circuit: &'a Aig, wrong: usize, budget: &'a Budget) -> Mender<'a> {
        Mender {
            circuit,
            solver: Justifier::new(circuit, LOOKAHEAD),
            nearby: Neighbourhood::new(circuit, wrong, budget),
            budget,
        }
    }

    /// Makes all of `wanted` true.
    pub fn mend(&mut self, start: &[bool], wanted: &[Edge]) -> Mending {
        let simulator = self.nearby.visit(start);
        self.solver.stay_near(|edge| simulator.lane(edge, 0));
        let mut model = start.to_vec();
        let mut asked: Vec<Edge> = Vec::new();
        let limit = self.budget.ticks_left().saturating_sub(MOST_TICKS);
        for round in 0.. {
            let known = asked.len();
            let simulator = self.nearby.simulator();
            asked.extend(wanted.iter().filter(|&&edge| !simulator.lane(edge, 0)));
            if asked.len() == known {
                break;
            }
            if round == LAZY_ROUNDS {
                asked = wanted.to_vec();
            }
            let ticks = self.budget.ticks_left().saturating_sub(limit);
            match self
                .budget
                .with_at_most(ticks, |share| self.solver.solve(&asked, share))
            {
                Answer::Sat => {}
                Answer::Unsat => return Mending::Impossible(self.solver.core().to_vec()),
                Answer::Unknown => return Mending::TooHard,
            }
            for (at, input) in self.circuit.inputs().iter().enumerate() {
                model[at] = start[at] != self.solver.holds(input.equals(!start[at]));
            }
            self.nearby.visit(&model);
        }
        self.nearby
            .undo_changes_spare_for(start, &mut model, wanted);
        Mending::By(
            (0..start.len())
                .filter(|&at| start[at] != model[at])
                .collect(),
        )
    }
}
