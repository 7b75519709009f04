//! PQE on a combinational circuit whose outputs are the free variables.
//!
//! Each output y is a buffer on its gate g, and the clause taken out is one of the buffer's two.
//! Without it, that output may take the wrong value. So a solution must exclude each output vector
//! that the circuit cannot give, but that is one such wrong bit away from a vector that it can.

mod effects;
mod inverse;
mod nearby;
mod plug;
mod random_walk;
mod reach;
mod relaxed;
mod repair;
mod samples;
#[cfg(test)]
pub mod tests;
mod thorough;
mod trial;
mod whole;

use self::inverse::Inverses;
use self::nearby::Neighbourhood;
use self::reach::{Possibility, Question};
use self::relaxed::RelaxedCircuit;
use self::repair::Example;
use self::thorough::{Part, ThoroughSearch};
use self::whole::WholeCircuit;
use super::{Engine, Options, Solution, Tseitin};
use crate::engine::aig::Aig;
use crate::engine::cnf::Formula;
use crate::engine::sat::{Budget, Lit};

/// The quick search finishes most problems within this, or else hands over to the thorough one.
const QUICK_TICKS: u64 = 10_000_000;
const SWEEP_TICKS: u64 = 30_000_000;
/// On a smaller budget, the thorough search would not win back what it takes to start.
const FEWEST_TICKS_TO_BE_THOROUGH: u64 = 100_000_000;
/// It takes about 600 bytes for each.
const MOST_NODES_TO_BE_THOROUGH: usize = 1_000_000;

/// A clause over outputs: "some output `i` has value `v`", sorted by output.
type Property = Vec<(usize, bool)>;

/// The buffer clause that forces `output` to `value` when its gate has that value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputClause {
    pub output: usize,
    pub value: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CircuitSolution {
    /// Each says "some output `i` has value `v`", and the circuit implies it. No literal can be
    /// dropped, unless finding that out was too much work.
    pub clauses: Vec<Property>,
    /// Whether these and the clauses of earlier calls are a whole solution.
    pub complete: bool,
    /// How many plugs were made: 0 if the search never met an output vector that is possible.
    pub plugs: usize,
}

impl CircuitSolution {
    /// As clauses over the `variable` of each output.
    pub fn over(self, variable: impl Fn(usize) -> Lit) -> Solution {
        let clause = |property: Property| {
            property
                .into_iter()
                .map(|(at, value)| variable(at).equals(value))
                .collect()
        };
        let clauses = self.clauses.into_iter().map(clause).collect();
        Solution {
            clauses,
            complete: self.complete,
            trivial: false,
            plugs: self.plugs,
        }
    }
}

/// A circuit to take clauses out of. Calls share what they learn, and return no clause twice.
pub struct CircuitProblem {
    aig: Aig,
    /// With equal gates merged, once that has been needed.
    swept: Option<Aig>,
    whole: WholeCircuit,
    inverses: Inverses,
    found: Vec<Property>,
}

impl CircuitProblem {
    /// The inputs are quantified, the outputs are free and the constraints hold.
    pub fn new(aig: &Aig) -> CircuitProblem {
        debug_assert!(aig.latches().is_empty());
        let aig = aig.cone(&aig.outputs).aig;
        CircuitProblem {
            whole: WholeCircuit::new(&aig),
            inverses: Inverses::new(&aig),
            found: Vec::new(),
            swept: None,
            aig,
        }
    }

    /// Stops early, with `complete` false, when it has `max_clauses` or the budget is spent.
    pub fn take_out(
        &mut self,
        clause: OutputClause,
        engine: Engine,
        max_clauses: usize,
        budget: &Budget,
    ) -> CircuitSolution {
        if matches!(engine, Engine::EgPlus | Engine::Ds) {
            return self.take_out_of_formula(
                clause,
                &Options {
                    engine,
                    max_clauses,
                    preprocess: true,
                },
                budget,
            );
        }
        let mut solution = CircuitSolution::default();
        let never_applies = self.aig.outputs[clause.output].as_constant() == Some(!clause.value);
        solution.complete = never_applies
            || engine == Engine::Repair && self.inverses.settle(clause, budget)
            || self
                .search_in_stages(clause, engine, max_clauses, budget, &mut solution)
                .is_some();
        solution
    }

    /// The problem as a formula in which output `i` is variable `i + 1`, and for each output the indices
    /// of the clauses that force it to 0 and to 1.
    pub fn formula(&self) -> (Formula, Vec<[usize; 2]>) {
        let mut formula = Formula::with_variables(self.aig.outputs.len());
        let copy = Tseitin::new(&self.aig, &mut formula, |formula, _| {
            formula.new_quantified()
        });
        copy.require(&mut formula, &self.aig.constraints);
        let buffer = |(i, &gate)| copy.connect(&mut formula, Lit::of_variable(i + 1), gate);
        let buffers: Vec<[usize; 2]> = self.aig.outputs.iter().enumerate().map(buffer).collect();
        for property in &self.found {
            formula.add_clause(
                property
                    .iter()
                    .map(|&(i, value)| Lit::of_variable(i + 1).equals(value)),
            );
        }
        (formula, buffers)
    }

    /// For the engines that reason about clauses rather than gates.
    fn take_out_of_formula(
        &mut self,
        clause: OutputClause,
        options: &Options,
        budget: &Budget,
    ) -> CircuitSolution {
        let (formula, buffers) = self.formula();
        let index = buffers[clause.output][usize::from(clause.value)];
        budget.charge(formula.clauses().len() as u64);
        let solved = super::take_out(&formula, &[index], options, budget);
        let known = self.found.len();
        let aig = &self.aig;
        let start = &vec![false; self.aig.inputs().len()];
        let nearby = &mut Neighbourhood::new(aig, clause.output, budget);
        for literals in solved.clauses {
            let mut target = vec![false; aig.outputs.len()];
            literals
                .iter()
                .for_each(|lit| target[lit.variable() - 1] = !lit.is_positive());
            let whole = &mut self.whole;
            let wrong = clause.output;
            let property = Question {
                aig,
                whole,
                nearby,
                start,
                target: &target,
                wrong,
                budget,
            }
            .minimise(literals.iter().map(|lit| lit.variable() - 1).collect());
            if !self.found.contains(&property) {
                self.found.push(property);
            }
        }
        CircuitSolution {
            clauses: self.found[known..].to_vec(),
            complete: solved.complete,
            plugs: solved.plugs,
        }
    }

    /// `None` if it stopped at a limit.
    fn search_in_stages(
        &mut self,
        clause: OutputClause,
        engine: Engine,
        max_clauses: usize,
        budget: &Budget,
        solution: &mut CircuitSolution,
    ) -> Option<()> {
        if engine != Engine::Repair
            || budget.ticks_left() < FEWEST_TICKS_TO_BE_THOROUGH
            || self.aig.nodes().len() > MOST_NODES_TO_BE_THOROUGH
        {
            return self.search(clause, engine, max_clauses, budget, solution);
        }
        let mut is_full = false;
        let finished = budget.with_at_most(QUICK_TICKS, |share| {
            let finished = self.search(clause, engine, max_clauses, share, solution);
            is_full = solution.clauses.len() >= max_clauses && !share.is_spent();
            finished
        });
        if finished.is_some() || is_full || budget.is_spent() {
            return finished;
        }
        self.search_thoroughly(clause, max_clauses, budget, solution)
    }

    /// Keeps the clauses found so far, but no plug.
    fn search_thoroughly(
        &mut self,
        clause: OutputClause,
        max_clauses: usize,
        budget: &Budget,
        solution: &mut CircuitSolution,
    ) -> Option<()> {
        let swept = self.swept.get_or_insert_with(|| {
            budget.with_at_most(SWEEP_TICKS, |share| thorough::sweep(&self.aig, share))
        });
        let part = Part::around(swept, clause);
        let known = solution.clauses.len();
        let finished = ThoroughSearch::new(&part, &self.found, budget).run(max_clauses, solution);
        for property in &solution.clauses[known..] {
            self.inverses.add_property(property);
            self.found.push(property.clone());
        }
        finished
    }

    /// The loop of EG-PQE, and the quick search of `repair`. `None` if it stopped at a limit.
    fn search(
        &mut self,
        clause: OutputClause,
        engine: Engine,
        max_clauses: usize,
        budget: &Budget,
        solution: &mut CircuitSolution,
    ) -> Option<()> {
        let aig = &self.aig;
        let wrong = clause.output;
        let is_repairing = engine == Engine::Repair;
        let mut relaxed = RelaxedCircuit::new(aig, clause, budget);
        let nearby = &mut Neighbourhood::new(aig, wrong, budget);
        self.found
            .iter()
            .for_each(|property| relaxed.add_property(property));
        if is_repairing {
            relaxed.plug_inverses(&self.inverses);
        }
        while let Some(start) = &if is_repairing {
            relaxed.typical_model()
        } else {
            relaxed.any_model()
        }? {
            if solution.clauses.len() >= max_clauses {
                return None;
            }
            let mut target = nearby.outputs(start);
            target[wrong] = !clause.value;
            let whole = &mut self.whole;
            let target = &target;
            whole.stay_near(nearby.simulator());
            let mut question = Question {
                aig,
                whole,
                nearby,
                start,
                target,
                wrong,
                budget,
            };
            match if is_repairing {
                question.reach_near()
            } else {
                question.reach()
            }? {
                Possibility::Never(property) => {
                    relaxed.add_property(&property);
                    self.inverses.add_property(&property);
                    self.found.push(property.clone());
                    solution.clauses.push(property);
                    continue;
                }
                Possibility::By(_) if !is_repairing => relaxed.plug_vector(target),
                Possibility::By(repaired) if self.inverses.learn(aig, nearby, &repaired) => {
                    if self.inverses.settle(clause, budget) {
                        solution.plugs += 1;
                        break;
                    }
                    relaxed.plug_inverses(&self.inverses);
                }
                Possibility::By(mut repaired) => {
                    nearby.undo_spare_changes(start, &mut repaired, target);
                    relaxed.plug_repair(
                        &Example {
                            start,
                            repaired: &repaired,
                            target,
                        },
                        nearby,
                    );
                }
            }
            solution.plugs += 1;
        }
        Some(())
    }
}
