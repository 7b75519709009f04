//! Improves a rule, one patch at a time, until it repairs most of a population.
//!
//! A repair has side effects, and which ones depends on the input. With n of them that are independent,
//! 2ⁿ plain repairs are needed, but only n patches.

use fastrand::Rng;

use super::fit::fit_patch;
use super::lanes::{LANES, Lanes, column};
use super::mend::{Mender, Mending};
use super::rule::{Attempt, Exercise, Rule};
use crate::engine::aig::{Aig, Edge, Node};
use crate::engine::sat::Budget;

/// This many of the latest rules are tried as a start.
const RULES_KEPT: usize = 8;
/// Learning ends after this many tries in a row that give no patch, or this many in all.
const MOST_FAILURES: usize = 16;
const MOST_TRIES: usize = 400;
/// With more lanes than this that need a clause, a rule can wait.
const MOST_IMPOSSIBLE: usize = LANES / 2;
/// Of each population, at least this many go into the archive.
const FEWEST_ARCHIVED: usize = 8;

pub struct Lesson {
    pub rule: Rule,
    pub repaired: Lanes,
    /// Lanes that no rule can repair.
    pub impossible: Lanes,
    /// By node: whether the rule is expected to leave its value as it was.
    pub is_still: Vec<bool>,
}

/// A rule that learning may start from.
struct Start<'r> {
    rule: &'r Rule,
    /// How near it comes, on the population and on the archive.
    merit: i64,
    /// On the population.
    successes: usize,
}

impl<'r> Start<'r> {
    fn rated(
        rule: &'r Rule,
        exercise: &Exercise,
        archive: &Exercise,
        draft: &mut Attempt,
    ) -> Start<'r> {
        archive.attempt(archive.repaired_by(rule), draft);
        let elsewhere = draft.total_merit();
        exercise.attempt(exercise.repaired_by(rule), draft);
        Start {
            rule,
            merit: 2 * draft.total_merit() + 3 * elsewhere,
            successes: draft.successes().count(),
        }
    }
}

pub struct Learner<'a> {
    circuit: &'a Aig,
    wrong: usize,
    mender: Mender<'a>,
    rules: Vec<Rule>,
    /// A sample of all populations so far. Late ones are narrow, and many a rule fits them by chance.
    archive: Vec<Lanes>,
    /// For attempts that may not be kept.
    draft: Attempt,
    rng: Rng,
    budget: &'a Budget,
}

impl<'a> Learner<'a> {
    pub fn new(circuit: &'a Aig, wrong: usize, budget: &'a Budget) -> Learner<'a> {
        Learner {
            circuit,
            wrong,
            mender: Mender::new(circuit, wrong, budget),
            rules: Vec::new(),
            archive: vec![Lanes::NONE; circuit.inputs().len()],
            draft: Attempt::default(),
            rng: Rng::with_seed(0),
            budget,
        }
    }

    /// A rule that repairs some of `inputs`, if `least` does. One that repairs `enough` lanes is not patched.
    pub fn learn(
        &mut self,
        inputs: &[Lanes],
        least: Rule,
        wider: &[Rule],
        enough: usize,
    ) -> Lesson {
        self.add_to_archive(inputs);
        let exercise = &Exercise::new(self.circuit, self.wrong, inputs, self.budget);
        let archive = &Exercise::new(self.circuit, self.wrong, &self.archive, self.budget);
        let nothing = Rule::default();
        let latest = self.rules.iter().rev().take(RULES_KEPT);
        let starts = [&nothing, &least].into_iter().chain(wider).chain(latest);
        let starts = Vec::from_iter(
            starts.map(|rule| Start::rated(rule, exercise, archive, &mut self.draft)),
        );
        let nearest = starts.iter().max_by_key(|start| start.merit);
        let surest = starts
            .iter()
            .max_by_key(|start| (start.successes, start.merit));
        let mut rule = nearest.map_or(&least, |start| start.rule).clone();
        let fallback = surest.map_or(&least, |start| start.rule).clone();
        let successes = surest.map_or(0, |start| start.successes);
        let mut attempt = Attempt::default();
        exercise.attempt(exercise.repaired_by(&rule), &mut attempt);
        let mut impossible = Lanes::NONE;
        if attempt.successes().count() < enough {
            impossible = self.add_patches(exercise, &mut rule, &mut attempt);
        }
        self.drop_idle_patches(exercise, &mut rule, &mut attempt);
        self.rules.push(rule.clone());
        if attempt.successes().count() < successes || impossible.count() > MOST_IMPOSSIBLE {
            rule = fallback;
            exercise.attempt(exercise.repaired_by(&rule), &mut attempt);
        }
        archive.attempt(archive.repaired_by(&rule), &mut self.draft);
        let elsewhere = self.draft.successes();
        let mut is_still = reads_kept_input(self.circuit, &rule);
        for (node, is_still) in is_still.iter_mut().enumerate() {
            let edge = Edge::of_node(node);
            let moved =
                exercise.moved(edge, &attempt) | archive.moved(edge, &self.draft) & elsewhere;
            *is_still &= moved.is_empty();
        }
        Lesson {
            rule,
            repaired: attempt.successes(),
            impossible,
            is_still,
        }
    }

    fn add_to_archive(&mut self, inputs: &[Lanes]) {
        let mut lanes: Vec<usize> = (0..LANES).collect();
        self.rng.shuffle(&mut lanes);
        lanes.truncate(FEWEST_ARCHIVED.max(LANES / (self.rules.len() + 1)));
        let replaced = Lanes::of_bits(|lane| lanes.contains(&lane));
        for (old, &new) in self.archive.iter_mut().zip(inputs) {
            *old = old.merge(new, replaced);
        }
    }

    /// Returns the lanes that were found to be beyond repair.
    fn add_patches(
        &mut self,
        exercise: &Exercise,
        rule: &mut Rule,
        attempt: &mut Attempt,
    ) -> Lanes {
        let mut impossible = Lanes::NONE;
        let mut too_hard = Lanes::NONE;
        let mut failures = 0;
        for _ in 0..MOST_TRIES {
            let open = (!(attempt.successes() | impossible | too_hard)).to_vec();
            if open.is_empty()
                || failures == MOST_FAILURES
                || impossible.count() > MOST_IMPOSSIBLE
                || self.budget.is_spent()
            {
                break;
            }
            failures += 1;
            let [a, b] = [(); 2].map(|()| open[self.rng.usize(..open.len())]);
            let lane = if attempt.merit(a) >= attempt.merit(b) {
                a
            } else {
                b
            };
            let wanted = self.next_goal(exercise, attempt, lane);
            match self.mender.mend(&column(&attempt.inputs, lane), &wanted) {
                Mending::By(flips) => {
                    if let Some(patch) = fit_patch(exercise, attempt, lane, &flips, &mut self.draft)
                    {
                        let mut inputs = std::mem::take(&mut attempt.inputs);
                        exercise.apply(&patch, &mut inputs);
                        exercise.attempt(inputs, attempt);
                        rule.patches.push(patch);
                        failures = 0;
                    }
                }
                Mending::Impossible(core) => {
                    impossible = impossible | exercise.wanting(&core, lane)
                }
                Mending::TooHard => too_hard.set(lane, true),
            }
        }
        impossible
    }

    /// The constraints, the outputs that are right in `lane`, and one more: the wrong bit first.
    fn next_goal(&mut self, exercise: &Exercise, attempt: &Attempt, lane: usize) -> Vec<Edge> {
        let as_wanted = |at| exercise.wanted_edge(at, lane);
        let is_right = |&edge: &Edge| attempt.values.of(edge).has(lane);
        let outputs = (0..self.circuit.outputs.len()).map(as_wanted);
        let (right, missed): (Vec<Edge>, Vec<Edge>) = outputs.partition(is_right);
        let mut goal = Vec::new();
        if is_right(&as_wanted(self.wrong)) {
            goal.extend(self.rng.choice(missed));
        } else {
            goal.push(as_wanted(self.wrong));
        }
        goal.extend(right);
        goal.extend(&self.circuit.constraints);
        goal
    }

    /// Each patch makes the plug larger.
    fn drop_idle_patches(&mut self, exercise: &Exercise, rule: &mut Rule, attempt: &mut Attempt) {
        for at in (0..rule.patches.len()).rev() {
            if self.budget.is_spent() {
                return;
            }
            let patch = rule.patches.remove(at);
            let inputs = exercise.repaired_by(rule);
            if inputs == attempt.inputs {
                continue;
            }
            exercise.attempt(inputs, &mut self.draft);
            if self.draft.total_merit() >= attempt.total_merit() {
                std::mem::swap(attempt, &mut self.draft);
            } else {
                rule.patches.insert(at, patch);
            }
        }
    }
}

/// By node. A gate that reads none is computed anew by the rule, and keeps its value only by chance.
fn reads_kept_input(circuit: &Aig, rule: &Rule) -> Vec<bool> {
    let mut reads = vec![true; circuit.nodes().len()];
    for setting in &rule.base {
        reads[circuit.inputs()[setting.input].node()] = false;
    }
    for (at, &node) in circuit.nodes().iter().enumerate() {
        if let Node::And(a, b) = node {
            reads[at] = reads[a.node()] || reads[b.node()];
        }
    }
    reads
}
