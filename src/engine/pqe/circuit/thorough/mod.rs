//! The search for problems that the quick one has not finished.
//!
//! The loop is the same, but each step costs more and covers more. It works on a smaller circuit, and keeps
//! a population of inputs that are still open. Each clause and each repair is fitted to that population.

mod exclude;
mod fit;
mod lanes;
mod learner;
mod mend;
mod moves;
mod part;
mod population;
mod rule;
mod sweep;
#[cfg(test)]
mod tests;

use self::exclude::{Aims, Excluder};
use self::lanes::{Lanes, column};
use self::learner::Learner;
use self::moves::Mover;
pub use self::part::Part;
use self::population::Population;
use self::rule::Rule;
pub use self::sweep::sweep;
use super::nearby::Neighbourhood;
use super::reach::Possibility;
use super::relaxed::RelaxedCircuit;
use super::repair::Example;
use super::{CircuitSolution, Property};
use crate::engine::aig::Edge;
use crate::engine::sat::Budget;

/// With fewer models than this, the population is filled up.
const FEWEST_MODELS: usize = 64;
const STEPS_TO_FILL: usize = 3;
/// A rule that is learned from close relatives serves few others.
const STEPS_BEFORE_LEARNING: usize = 8;
/// Clauses are far cheaper than rules, so learning waits for this many possible vectors in a row.
const POSSIBLE_IN_A_ROW: usize = 2;

/// A method that returns `None` has stopped at a limit.
pub struct ThoroughSearch<'a> {
    part: &'a Part,
    relaxed: RelaxedCircuit<'a>,
    population: Population,
    /// Lanes of the population that are known to need a clause.
    impossible: Lanes,
    excluder: Excluder<'a>,
    learner: Learner<'a>,
    nearby: Neighbourhood<'a>,
    budget: &'a Budget,
}

impl<'a> ThoroughSearch<'a> {
    /// `known` are properties of the whole circuit.
    pub fn new(part: &'a Part, known: &[Property], budget: &'a Budget) -> ThoroughSearch<'a> {
        let aig = &part.aig;
        let wrong = part.clause.output;
        let mut relaxed = RelaxedCircuit::new(aig, part.clause, budget);
        for demand in known.iter().filter_map(|property| part.demand(property)) {
            relaxed.add_clause(demand);
        }
        ThoroughSearch {
            part,
            relaxed,
            population: Population::new(aig.inputs().len()),
            impossible: Lanes::NONE,
            excluder: Excluder::new(aig, wrong, budget),
            learner: Learner::new(aig, wrong, budget),
            nearby: Neighbourhood::new(aig, wrong, budget),
            budget,
        }
    }

    /// Adds to `solution`, in the numbering of the whole circuit.
    pub fn run(&mut self, max_clauses: usize, solution: &mut CircuitSolution) -> Option<()> {
        let mut possible_in_a_row = 0;
        while let Some(lane) = self.next_lane()? {
            if solution.clauses.len() >= max_clauses {
                return None;
            }
            let start = &column(self.population.inputs(), lane);
            let aims = self.aims();
            let target = &column(&aims.values, lane);
            match self.excluder.ask(start, target, &aims)? {
                Possibility::Never(property) => {
                    possible_in_a_row = 0;
                    self.relaxed.add_property(&property);
                    self.population.remove(aims.falsifying(&property));
                    solution.clauses.push(self.part.in_whole(&property));
                }
                Possibility::By(mut repaired) => {
                    possible_in_a_row += 1;
                    self.population.remove(Lanes::only(lane));
                    if possible_in_a_row >= POSSIBLE_IN_A_ROW || self.population.alive().is_empty()
                    {
                        self.nearby.undo_spare_changes(start, &mut repaired, target);
                        self.plug(&Example {
                            start,
                            repaired: &repaired,
                            target,
                        });
                        solution.plugs += 1;
                    }
                }
            }
        }
        Some(())
    }

    /// A lane that holds a model, if there is a model.
    fn next_lane(&mut self) -> Option<Option<usize>> {
        if self.budget.is_spent() {
            return None;
        }
        if let Some(&lane) = (self.impossible & self.population.alive()).to_vec().first() {
            return Some(Some(lane));
        }
        if self.population.alive().count() < FEWEST_MODELS {
            self.walk(STEPS_TO_FILL);
        }
        if self.population.alive().is_empty() {
            let Some(model) = self.relaxed.any_model()? else {
                return Some(None);
            };
            self.population.restart_from(&model);
            self.walk(STEPS_TO_FILL);
        }
        // Only the solver may say that no model is left.
        Some(Some(self.population.any_lane()?))
    }

    fn walk(&mut self, steps: usize) {
        self.population.walk(&self.relaxed, steps, self.budget);
        self.impossible = Lanes::NONE;
    }

    fn aims(&self) -> Aims {
        let value = |&output: &Edge| self.population.value(output);
        Aims {
            lanes: self.population.alive(),
            values: self.relaxed.aig().outputs.iter().map(value).collect(),
        }
    }

    fn plug(&mut self, example: &Example) {
        self.walk(STEPS_BEFORE_LEARNING);
        let mut inputs = self.population.inputs().to_vec();
        // With the example among them, its own repair is sure to remove something.
        for (lanes, &value) in inputs.iter_mut().zip(example.start) {
            lanes.set(0, value);
        }
        let circuit = &self.part.aig;
        let effects = &self.nearby.effects(example.start);
        let wider = example.wider(circuit, effects, &mut self.nearby);
        let mover = Mover {
            circuit,
            wrong: self.part.clause.output,
            example,
            effects,
            budget: self.budget,
        };
        let moved = mover.improve(&wider[0]);
        let wider = Vec::from_iter(wider.into_iter().chain([moved]).map(Rule::of));
        let lesson = self
            .learner
            .learn(&inputs, Rule::of(example.least()), &wider);
        self.relaxed
            .plug(|relaxed| lesson.rule.images(relaxed), &lesson.is_still);
        self.population.remove(lesson.repaired | Lanes::only(0));
        self.impossible = lesson.impossible;
    }
}
