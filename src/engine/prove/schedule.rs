//! Which method runs when, and for how long.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::explore::{Explorer, Script};
use super::hunt::Hunter;
use super::ic3::{self, Attempt, Progress};
use super::induction::{Induction, Invariant, Survivors};
use super::patience::{Patience, Step};
use super::system::System;
use super::{Options, Verdict, bounded, certify};
use crate::engine::aig::Edge;
use crate::engine::sat::{Budget, Stop};

/// Effort rises from round to round, so that easy goals go first and help the hard ones.
const FIRST_ROUND_TICKS: u64 = 100_000;
const GROWTH: u64 = 4;

/// Tasks in one batch run side by side and see nothing of each other.
const PROOFS_PER_BATCH: usize = 8;

/// The random cycles that follow a counterexample.
const AFTERMATH: usize = 24;

/// The first random run simulates about this many gates, within this range of cycles.
const FIRST_RUN_GATES: usize = 500_000;
const FIRST_RUN_CYCLES: (usize, usize) = (48, 300);

/// The sweep from the initial state gets the effort of one goal in this many.
const SWEEP_THRIFT: u64 = 4;

/// Of the run that waits out a timer. A hunt makes shorter ones itself.
const FEWEST_CYCLES_OF_LONG_RUN: u64 = 4_096;
const MOST_CYCLES_OF_LONG_RUN: u64 = 1 << 20;

/// With more goals open than this, most can be reached, and induction would only stumble over them.
/// A caller that gives every goal the full effort expects otherwise.
const MOST_GOALS_BEFORE_HUNT: usize = 128;

/// All queries of one induction together may cost this many times the share of each open goal.
const INDUCTION_FACTOR: u64 = 4;

const GLANCE_TICKS: u64 = 30_000;

/// The most lemmas of unfinished IC3 runs that one induction tries.
const MOST_SALVAGED: usize = 1000;

/// Confirming what is already believed may cost this many times the search for it.
const CHECKING_FACTOR: u64 = 16;

pub fn run(system: &System, options: &Options, stop: &Stop) -> Vec<Verdict> {
    let mut session = Session {
        system,
        options,
        stop,
        patience: Patience::new(options),
        last_share: 0,
        checking_ticks: options.ticks_per_goal.saturating_mul(CHECKING_FACTOR),
        explorer: Explorer::new(system, options.seed, options.wants_traces),
        hunter: Hunter::new(system, options.seed),
        invariants: Vec::new(),
        excluded_by: vec![None; system.goals.len()],
        progress: vec![Progress::default(); system.goals.len()],
        proofs: vec![None; system.goals.len()],
    };
    let cycles =
        (FIRST_RUN_GATES / system.aig.nodes().len()).clamp(FIRST_RUN_CYCLES.0, FIRST_RUN_CYCLES.1);
    session.play(&[Script::default()], cycles);
    if !session.open().is_empty() {
        let roots = session.open().into_iter().map(|goal| system.goals[goal]);
        let induction = Induction::new(system, roots.chain(system.helpers.iter().copied()));
        if options.only_induction {
            session.glance(&induction);
            return session.verdicts();
        }
        let less = |&ticks: &u64| Some(ticks / GROWTH).filter(|&less| less >= FIRST_ROUND_TICKS);
        let rounds: Vec<u64> = std::iter::successors(Some(options.ticks_per_goal), less).collect();
        for (round, &ticks) in rounds.iter().rev().enumerate() {
            session.round(&induction, ticks, round == 0);
        }
    }
    session.verdicts()
}

struct Session<'a> {
    system: &'a System<'a>,
    options: &'a Options,
    stop: &'a Stop,
    checking_ticks: u64,
    explorer: Explorer<'a>,
    hunter: Hunter<'a>,
    patience: Patience,
    /// The ticks that each goal had in the last round of proofs.
    last_share: u64,
    invariants: Vec<Invariant>,
    /// For each goal, the invariant that says it is never true.
    excluded_by: Vec<Option<usize>>,
    progress: Vec<Progress>,
    proofs: Vec<Option<super::Proof>>,
}

impl Session<'_> {
    fn is_open(&self, goal: usize) -> bool {
        self.excluded_by[goal].is_none() && self.explorer.reached[goal].is_none()
    }

    /// The goals still to work on. There are none after a stop.
    fn open(&self) -> Vec<usize> {
        let goals = if self.stop.is_requested() {
            0
        } else {
            self.system.goals.len()
        };
        (0..goals).filter(|&goal| self.is_open(goal)).collect()
    }

    fn play(&mut self, scripts: &[Script], extra: usize) {
        self.explorer.play(scripts, extra, &self.open(), self.stop);
    }

    fn round(&mut self, induction: &Induction, ticks: u64, is_first: bool) {
        if self.open().is_empty() {
            return;
        }
        let proves_first = is_first && !self.options.expects_runs && !self.is_crowded();
        if proves_first {
            self.induct(induction, ticks);
        }
        self.seek_runs(ticks);
        if ticks == self.options.ticks_per_goal && !self.options.wants_traces {
            self.outwait_timers(ticks);
        }
        let in_all =
            (self.options.ticks_per_goal).saturating_mul(self.options.goals_at_full_effort as u64);
        let share = ticks.min(in_all / self.open().len().max(1) as u64);
        // To try again with hardly more effort would only repeat the last try.
        let is_repeat = share < 2 * self.last_share;
        let is_early = is_first && self.is_crowded() && ticks < self.options.ticks_per_goal;
        if is_repeat || is_early {
            return;
        }
        if !proves_first {
            self.induct(induction, share);
        }
        self.last_share = share;
        // However small its share, each try first sets up a solver, at about a tick for each node.
        let affordable = (in_all / self.system.aig.nodes().len() as u64) as usize;
        let most_tries = affordable.max(self.options.goals_at_full_effort);
        self.run_ic3(induction, share, most_tries);
    }

    fn glance(&mut self, induction: &Induction) {
        // That a latch never moves is the usual guess, but there are thousands of those.
        self.explorer
            .never_seen
            .retain(|&edge| !self.system.is_latch(edge));
        let open = self.open();
        self.prove_guesses(
            induction,
            &open,
            &self.guesses(&open, false),
            open.len(),
            GLANCE_TICKS,
        );
    }

    fn is_crowded(&self) -> bool {
        self.open().len() > MOST_GOALS_BEFORE_HUNT.max(self.options.goals_at_full_effort)
    }

    /// Joint induction for the goals; if some stay open, also for whatever else might help them.
    fn induct(&mut self, induction: &Induction, ticks: u64) {
        for wants_all in [false, true] {
            let open = self.open();
            if open.is_empty() {
                break;
            }
            let guesses = self.guesses(&open, wants_all);
            // Each query assumes every guess, so to check them all must be worth that much.
            if wants_all
                && (guesses.len() as u64).pow(2) > ticks.saturating_mul(4 * open.len() as u64)
            {
                break;
            }
            let wanted = if wants_all { guesses.len() } else { open.len() };
            self.prove_guesses(induction, &open, &guesses, wanted, ticks);
        }
    }

    /// The first guesses are the `open` goals.
    fn prove_guesses(
        &mut self,
        induction: &Induction,
        open: &[usize],
        guesses: &[Vec<Edge>],
        wanted: usize,
        ticks: u64,
    ) {
        // However easy, a query assumes every guess.
        let overhead = 4 * (wanted * guesses.len()) as u64;
        let shares = ticks.saturating_mul(INDUCTION_FACTOR * open.len() as u64);
        let budget = Budget::new(shares.saturating_add(overhead), self.stop);
        let survivors = induction.prove(&self.invariants, guesses, wanted, ticks, &budget);
        self.adopt(self.invariants.len(), open, survivors);
        self.certify();
    }

    /// The goals, then what simulation has never seen, then the lemmas of unfinished IC3 runs.
    fn guesses(&self, open: &[usize], with_lemmas: bool) -> Vec<Vec<Edge>> {
        let against = |edge: Edge| self.system.clause_against(edge);
        let mut guesses: Vec<Vec<Edge>> = open
            .iter()
            .map(|&goal| against(self.system.goals[goal]))
            .collect();
        let mut seen: FxHashSet<Vec<Edge>> = self
            .invariants
            .iter()
            .map(|it| &it.clause)
            .chain(&guesses)
            .cloned()
            .collect();
        let mut is_new = |clause: &Vec<Edge>| seen.insert(clause.clone());
        guesses.extend(
            self.explorer
                .never_seen
                .iter()
                .copied()
                .map(against)
                .filter(&mut is_new),
        );
        if with_lemmas {
            let mut lemmas: Vec<Vec<Edge>> = open
                .iter()
                .flat_map(|&goal| self.progress[goal].latest_lemmas())
                .collect();
            lemmas.sort_by_key(Vec::len);
            guesses.extend(lemmas.into_iter().filter(is_new).take(MOST_SALVAGED));
        }
        guesses
    }

    /// Takes in invariants that were numbered on from `known`, and whose first guesses were `goals`.
    fn adopt(&mut self, known: usize, goals: &[usize], survivors: Survivors) {
        let shift = self.invariants.len() - known;
        let place = |number: usize| {
            if number < known {
                number
            } else {
                number + shift
            }
        };
        for (&goal, number) in goals.iter().zip(survivors.numbers) {
            self.excluded_by[goal] = number.map(place);
        }
        for Invariant { clause, needs } in survivors.invariants {
            self.invariants.push(Invariant {
                clause,
                needs: needs.into_iter().map(place).collect(),
            });
        }
    }

    /// Bounded search from the initial state, for the goals that a short run reaches, and the hunt.
    fn seek_runs(&mut self, ticks: u64) {
        let (system, stop) = (self.system, self.stop);
        let goals: Vec<Edge> = self.open().iter().map(|&goal| system.goals[goal]).collect();
        let shares = goals.len().min(self.options.goals_at_full_effort) as u64;
        let sweep = || {
            let budget = Budget::new(ticks.saturating_mul(shares) / SWEEP_THRIFT, stop);
            bounded::sweep(system, None, &[], &goals, &budget)
        };
        // A hunt that is under way has little to learn from short runs, and need not wait for them.
        if self.hunter.is_long() {
            let ((), scripts) = rayon::join(|| self.hunt(ticks), sweep);
            self.play_and_learn(&scripts);
        } else {
            self.play_and_learn(&sweep());
            self.hunt(ticks);
        }
    }

    /// One long run from the initial state, and the hunt again if that has reached something. As a trace, it would be too long to show.
    fn outwait_timers(&mut self, ticks: u64) {
        let open = self.open().len();
        let shares = open.min(self.options.goals_at_full_effort) as u64;
        let cycles = ticks.saturating_mul(shares) / self.explorer.ticks_per_cycle();
        if cycles < FEWEST_CYCLES_OF_LONG_RUN {
            return;
        }
        self.play(
            &[Script::default()],
            cycles.min(MOST_CYCLES_OF_LONG_RUN) as usize,
        );
        if self.open().len() < open {
            self.patience.record(Step {
                ticks: 0,
                has_reached_a_goal: true,
            });
            self.hunt(ticks);
        }
    }

    fn play_and_learn(&mut self, scripts: &[Script]) {
        self.hunter.learn(scripts);
        self.play(scripts, AFTERMATH);
    }

    /// Looks for long runs, for as long as that pays.
    fn hunt(&mut self, ticks: u64) {
        let (open, cost) = (self.open(), self.hunter.ticks_per_step());
        let goes_on = |open_goals, last_step| {
            if let Some(step) = last_step {
                self.patience.record(step);
            }
            self.patience.allows(cost, open_goals, ticks)
        };
        self.hunter
            .run(&mut self.explorer, open, self.stop, goes_on);
    }

    fn run_ic3(&mut self, induction: &Induction, ticks: u64, mut tries_left: usize) {
        let mut waiting = self.open().into_iter();
        loop {
            let batch: Vec<usize> = waiting
                .by_ref()
                .filter(|&goal| self.is_open(goal))
                .take(PROOFS_PER_BATCH.min(tries_left))
                .collect();
            if batch.is_empty() || self.stop.is_requested() {
                return;
            }
            tries_left -= batch.len();
            let attempts: Vec<_> = batch
                .par_iter()
                .with_max_len(1)
                .map(|&goal| self.attempt(induction, goal, ticks))
                .collect();
            let known = self.invariants.len();
            let mut scripts = Vec::new();
            for (goal, attempt) in batch.into_iter().zip(attempts) {
                match attempt {
                    Attempt::Holds(survivors) => self.adopt(known, &[goal], survivors),
                    Attempt::Fails(script) => scripts.push(script),
                    Attempt::OutOfBudget(progress) => self.progress[goal] = progress,
                }
            }
            self.play_and_learn(&scripts);
            self.certify();
        }
    }

    /// Induction over the lemmas of a proof finds those that the goal needs.
    fn attempt(&self, induction: &Induction, goal: usize, ticks: u64) -> Attempt<Survivors> {
        let progress = &self.progress[goal];
        let goal = self.system.goals[goal];
        match ic3::check(
            self.system,
            &self.invariants,
            goal,
            progress,
            &Budget::new(ticks, self.stop),
        ) {
            Attempt::Holds(mut lemmas) => {
                lemmas.insert(0, self.system.clause_against(goal));
                Attempt::Holds(induction.prove(
                    &self.invariants,
                    &lemmas,
                    1,
                    self.checking_ticks,
                    &Budget::new(u64::MAX, self.stop),
                ))
            }
            Attempt::Fails(script) => Attempt::Fails(script),
            Attempt::OutOfBudget(progress) => Attempt::OutOfBudget(progress),
        }
    }

    /// Checks the new proofs now, so that a later stop does not lose them.
    fn certify(&mut self) {
        let unchecked: Vec<Option<usize>> = self
            .excluded_by
            .iter()
            .zip(&self.proofs)
            .map(|(own, proof)| if proof.is_none() { *own } else { None })
            .collect();
        if unchecked.iter().all(Option::is_none) {
            return;
        }
        let checked = certify::proofs(
            self.system,
            &self.invariants,
            &unchecked,
            self.checking_ticks,
            self.stop,
        );
        for (proof, checked) in self.proofs.iter_mut().zip(checked) {
            *proof = proof.take().or(checked);
        }
    }

    fn verdicts(self) -> Vec<Verdict> {
        let stop = if self.options.refutes_after_stop {
            Stop::default()
        } else {
            self.stop.clone()
        };
        let verdict = |(proof, trace)| match (proof, trace) {
            (Some(proof), _) => Verdict::Proved(proof),
            (None, Some(trace)) => Verdict::Refuted(trace),
            (None, None) => Verdict::Undecided,
        };
        let traces = self.explorer.refutations(&stop);
        self.proofs.into_iter().zip(traces).map(verdict).collect()
    }
}
