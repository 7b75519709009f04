//! The search for problems that the quick one has not finished.
//!
//! The loop is the same, but each step costs more and covers more. It works on a smaller circuit, and keeps
//! a population of inputs that are still open. Each clause and each repair is fitted to that population.

mod exclude;
mod finder;
mod fit;
mod lanes;
mod learner;
mod mend;
mod moves;
mod needs;
mod part;
mod population;
mod rule;
mod sweep;
#[cfg(test)]
mod tests;

use self::exclude::{Aims, Excluder};
use self::finder::Finder;
use self::lanes::{LANES, Lanes, column};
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
/// A rule that repairs this many lanes gets no patch. Patches make the final proof harder.
const ENOUGH_SUCCESSES: usize = LANES / 8;
/// Each model that a rule leaves then costs a hard SAT call.
const ENOUGH_SUCCESSES_WHEN_RARE: usize = LANES - LANES / 32;
/// When this many walks in a row have found no model from scratch, models are rare and only the solver finds them.
const MOST_VAIN_WALKS: usize = 2;

/// A method that returns `None` has stopped at a limit.
pub struct ThoroughSearch<'a> {
    part: &'a Part,
    relaxed: RelaxedCircuit<'a>,
    population: Population,
    /// Lanes of the population that are known to need a clause.
    impossible: Lanes,
    vain_walks: usize,
    /// Until only this many ticks are left, the models at hand are used up first. With many clauses, walks would take most of the time.
    next_walk_at: u64,
    finder: Finder,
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
            vain_walks: 0,
            next_walk_at: u64::MAX,
            finder: Finder::new(),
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
        self.fill_population();
        if self.population.alive().is_empty() {
            let Some(model) = self.finder.model(&self.relaxed, self.budget)? else {
                return Some(None);
            };
            self.population.restart_from(&model);
            self.walk(STEPS_TO_FILL);
        }
        // Only the solver may say that no model is left.
        Some(Some(self.population.any_lane()?))
    }

    fn fill_population(&mut self) {
        let models = self.population.alive().count();
        let is_early = self.budget.ticks_left() > self.next_walk_at;
        if models >= FEWEST_MODELS
            || models > 0 && is_early
            || models == 0 && self.are_models_rare()
        {
            return;
        }
        self.walk(STEPS_TO_FILL);
        if self.population.alive().is_empty() {
            self.vain_walks += 1;
        } else if models == 0 {
            self.vain_walks = 0;
        }
    }

    fn are_models_rare(&self) -> bool {
        self.vain_walks >= MOST_VAIN_WALKS
    }

    fn walk(&mut self, steps: usize) {
        let before = self.budget.ticks_left();
        self.population.walk(&self.relaxed, steps, self.budget);
        let after = self.budget.ticks_left();
        self.next_walk_at = after.saturating_sub(before - after);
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
        let enough = if self.are_models_rare() {
            ENOUGH_SUCCESSES_WHEN_RARE
        } else {
            ENOUGH_SUCCESSES
        };
        let lesson = self
            .learner
            .learn(&inputs, Rule::of(example.least()), &wider, enough);
        self.relaxed
            .plug(|relaxed| lesson.rule.images(relaxed), &lesson.is_still);
        self.population.remove(lesson.repaired | Lanes::only(0));
        self.impossible = lesson.impossible;
    }
}
