//! Proves that no bad state is reachable, with no inductive invariant.
//!
//! It is enough to find a set H of states that includes the initial ones, from which no failure is
//! fewer than m steps away, and whose diameter is below m. For each m, two sets are tried: the initial
//! states, which suits a shallow circuit, and all states that are that far from a failure, which
//! suits a property that is nearly inductive.

use super::diameter::{StateClause, Stuttering, initial_states};
use crate::engine::aig::{Aig, Edge, Encoder, Unroller};
use crate::engine::pqe::Engine;
use crate::engine::prove;
use crate::engine::sat::{Answer, Budget, Lit};

/// The larger set is given up when it needs more clauses than this.
const MOST_CLAUSES: usize = 500;

/// Each round gives each set this much more work, so that neither can starve the other.
const TICKS_PER_STEP: u64 = 4_000_000;

/// Whether a circuit can reach a bad state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Safety {
    /// It cannot.
    Holds {
        /// How many steps were unrolled to show it.
        steps: usize,
    },
    /// It can, and this is a shortest run that ends in one.
    Fails {
        /// A value for each latch.
        start: Vec<bool>,
        /// For each cycle, a value for each input.
        inputs: Vec<Vec<bool>>,
    },
    /// The budget ran out.
    Undecided,
}

pub fn safety(circuit: &Aig, engine: Engine, budget: &Budget) -> Safety {
    let mut whole = circuit.clone();
    let bad = whole.any(circuit.bad.iter().copied());
    let cone = whole.cone(&[bad]).aig;
    let stuttering = Stuttering::new(&cone);
    let initial = initial_states(&cone);
    let mut distant = Some(DistantStates::new(&cone));
    for steps in 1.. {
        if let Some(trace) = prove::search(&whole, bad, steps - 1, budget) {
            return Safety::Fails {
                start: trace.start,
                inputs: trace.inputs,
            };
        }
        distant = distant.and_then(|states| states.without_failures_at(steps - 1, budget));
        if budget.is_spent() {
            break;
        }
        let is_closed = |start: &Vec<StateClause>| {
            let check = |share: &Budget| stuttering.diameter_is_below(steps, start, engine, share);
            budget.with_at_most(TICKS_PER_STEP * steps as u64, check) == Some(true)
        };
        if distant
            .iter()
            .map(|states| &states.clauses)
            .chain([&initial])
            .any(is_closed)
        {
            return Safety::Holds { steps };
        }
    }
    Safety::Undecided
}

/// The states from which no failure has been found.
struct DistantStates<'a> {
    circuit: &'a Aig,
    unroller: Unroller<'a>,
    start: Vec<Edge>,
    /// The constraints of all the cycles so far.
    allowed: Edge,
    clauses: Vec<StateClause>,
    /// Holds the clauses; `lifter` does not.
    finder: Encoder,
    lifter: Encoder,
}

impl<'a> DistantStates<'a> {
    /// The circuit's one output is the failure.
    fn new(circuit: &'a Aig) -> DistantStates<'a> {
        let mut unroller = Unroller::from_state(circuit, |_| None);
        let start = circuit
            .latches()
            .iter()
            .map(|latch| unroller.at(0, latch.state))
            .collect();
        let (clauses, finder, lifter) = Default::default();
        DistantStates {
            circuit,
            unroller,
            start,
            allowed: Edge::TRUE,
            clauses,
            finder,
            lifter,
        }
    }

    /// Call for each cycle in turn. Every state removed does fail, so none of them is initial.
    fn without_failures_at(mut self, cycle: usize, budget: &Budget) -> Option<Self> {
        for &constraint in &self.circuit.constraints {
            let holds = self.unroller.at(cycle, constraint);
            self.allowed = self.unroller.aig.and(self.allowed, holds);
        }
        let bad = self.unroller.at(cycle, self.circuit.outputs[0]);
        let failure = self.unroller.aig.and(self.allowed, bad);
        loop {
            match self.finder.solve(&self.unroller.aig, &[failure], budget) {
                Answer::Unsat => return Some(self),
                Answer::Sat if self.clauses.len() < MOST_CLAUSES => {
                    self.remove_model(failure, budget)?
                }
                _ => return None,
            }
        }
    }

    /// Removes the states that fail on the model's inputs for the same reason as its state.
    fn remove_model(&mut self, failure: Edge, budget: &Budget) -> Option<()> {
        let aig = &self.unroller.aig;
        let in_model = |&input: &Edge| input.equals(self.finder.value(input) == Some(true));
        let point: Vec<Edge> = aig.inputs().iter().map(in_model).collect();
        // The unroller made the starting state first. Assumed last, it is needed least.
        let assumed = point.iter().copied().chain([!failure]).rev();
        let lits: Vec<Lit> = assumed.map(|edge| self.lifter.lit(aig, edge)).collect();
        if self.lifter.solver.solve(&lits, budget) != Answer::Unsat {
            return None;
        }
        let needed =
            (0..self.start.len()).filter(|&at| self.lifter.solver.failed(lits[point.len() - at]));
        let clause: StateClause = needed.map(|at| (at, point[at] != self.start[at])).collect();
        let edges: Vec<Edge> = clause
            .iter()
            .map(|&(at, value)| self.start[at].equals(value))
            .collect();
        self.finder.add_clause(aig, &edges);
        self.clauses.push(clause);
        Some(())
    }
}
