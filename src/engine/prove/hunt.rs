//! The search for runs to goals that lie far from the initial state.
//!
//! It moves the [frontier](super::frontier) step by step. A short bounded search, from a state in
//! which half of a frontier gate held, finds exact inputs for the rest. Those inputs become a
//! *phrase*, and simulation strings phrases together at random: for a processor, that writes programs.

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bounded;
use super::explore::{Explorer, STEADY_LANES, Script};
use super::frontier::Target;
use super::patience::Step;
use super::pipeline::Pipeline;
use super::roam::Roamer;
use super::runs::{Waypoint, late};
use super::system::System;
use super::wait::{Waited, wait};
use crate::engine::aig::{Edge, LANES};
use crate::engine::sat::{Budget, Stop};

/// Many short sweeps get further than a few deep ones, as each builds on what the last one found.
const SWEEPS_PER_STEP: usize = 2;
/// After this many steps, or with this many goals open, a hunt counts as long.
const STEPS_OF_LONG_HUNT: u32 = 16;
const GOALS_OF_LONG_HUNT: usize = 128;
/// A step of a long hunt does not wait for the latest sweeps, so that they keep other threads busy.
const OVERLAPPING_SWEEPS: usize = 6;
const SWEEP_TICKS: u64 = 20_000;
const SWEEP_TICKS_PER_NODE: u64 = 6;
/// A sweep asks for the targets that share its lead, and for a few others in case they are near.
const OWN_TARGETS: usize = 16;
const OTHER_TARGETS: usize = 4;
/// Holding the rare inputs off lets far more fold to constants, so only one step in this many frees them.
const STEPS_PER_FREE_ONE: u32 = 8;
/// In one step of this many, a sweep that finds nothing is followed by a [wait](super::wait).
/// While waits meet timers, every step has one.
const STEPS_PER_WAIT: u32 = 4;
/// A wait has the effort of its sweep, but at least this. Every second wait doubles it, and so on, as sweeps do.
const FEWEST_TICKS_OF_WAIT: u64 = 200_000;

/// Every second step simulates twice as long, every fourth four times, and so on. Sweeps grow alike.
const SHORTEST_MEDLEY: usize = 16;
const MOST_MEDLEY_DOUBLINGS: u32 = 9;
const MOST_SWEEP_DOUBLINGS: u32 = 3;
const MOST_PHRASED_CYCLES: usize = 128;
const ENCORE_CYCLES: usize = 12;
/// The likeliest targets get further leads.
const SOUGHT_TARGETS: usize = 8;

pub struct Hunter<'a> {
    system: &'a System<'a>,
    rng: Rng,
    phrases: Vec<Vec<Vec<Edge>>>,
    /// How many sweeps have been started for each target.
    tries: FxHashMap<Edge, u32>,
    steps: u32,
    /// The last step in which a wait met a timer.
    last_timer: Option<u32>,
    /// Where the last wait that ran out of effort had got to.
    unfinished_wait: Option<Arc<Waypoint>>,
    roamer: Roamer,
}

type Sweeps<'p, 's> = Pipeline<'p, 's, Swept>;

#[derive(Default)]
struct Swept {
    scripts: Vec<Script>,
    waited: Waited,
    ticks: u64,
}

struct Sweep {
    from: Option<Arc<Waypoint>>,
    goals: Vec<Edge>,
}

impl<'a> Hunter<'a> {
    pub fn new(system: &'a System<'a>, seed: u64) -> Hunter<'a> {
        Hunter {
            system,
            rng: Rng::with_seed(seed),
            phrases: Vec::new(),
            tries: FxHashMap::default(),
            steps: 0,
            last_timer: None,
            unfinished_wait: None,
            roamer: Roamer::default(),
        }
    }

    /// Takes steps towards the `open` goals for as long as `goes_on`, which is told how many are left, and of the last step.
    pub fn run(
        &mut self,
        explorer: &mut Explorer,
        mut open: Vec<usize>,
        stop: &Stop,
        mut goes_on: impl FnMut(usize, Option<Step>) -> bool,
    ) {
        rayon::in_place_scope_fifo(|scope| {
            let mut running = Sweeps::new(scope);
            let mut last = None;
            while goes_on(open.len(), last) && !stop.is_requested() {
                let ticks = self.step(explorer, &mut running, &open, stop);
                let before = open.len();
                open.retain(|&goal| explorer.reached[goal].is_none());
                let has_reached_a_goal = open.len() < before;
                self.roamer.record(has_reached_a_goal);
                last = Some(Step {
                    ticks,
                    has_reached_a_goal,
                });
            }
            self.follow_up(explorer, running.take_all_but(0), &open, stop);
        });
    }

    /// A few sweeps beside a simulation, and then what sweeps have found is played. Returns the ticks that it cost.
    fn step<'s>(
        &mut self,
        explorer: &mut Explorer,
        running: &mut Sweeps<'_, 's>,
        open: &[usize],
        stop: &'s Stop,
    ) -> u64
    where
        'a: 's,
    {
        let system = self.system;
        self.steps += 1;
        let goals: Vec<Edge> = open.iter().map(|&goal| system.goals[goal]).collect();
        let mut targets = explorer
            .frontier
            .targets(&system.aig, &goals, &mut self.rng);
        let mut cost = explorer.frontier.ticks_of_survey(goals.len());
        let mut sweeps = Vec::new();
        for _ in 0..SWEEPS_PER_STEP {
            self.rank(&mut targets);
            sweeps.push(self.plan_sweep(explorer, &targets, &goals));
        }
        let likeliest = targets.iter().take(SOUGHT_TARGETS);
        explorer.sought = likeliest.map(|target| target.rare_part).collect();

        let doublings = self.steps.trailing_zeros();
        let cycles = SHORTEST_MEDLEY << doublings.min(MOST_MEDLEY_DOUBLINGS);
        let medley = self.medley(explorer, &targets, cycles.min(MOST_PHRASED_CYCLES));
        let ticks = self.ticks_per_sweep() << doublings.saturating_sub(1).min(MOST_SWEEP_DOUBLINGS);
        let mut tied: Vec<Edge> = system.rare.iter().map(|&edge| !edge).collect();
        if self.steps % STEPS_PER_FREE_ONE == 3 {
            tied.clear();
        }
        let mut awaited = self.awaited(explorer);
        let wait_doublings = doublings.saturating_sub(STEPS_PER_WAIT.ilog2());
        let ticks_to_wait =
            ticks.max(FEWEST_TICKS_OF_WAIT << wait_doublings.min(MOST_SWEEP_DOUBLINGS));
        let seed = u64::from(self.steps);
        for Sweep { from, goals } in sweeps {
            let tied = tied.clone();
            let awaited = awaited.take();
            let goes_on = awaited.is_some() && self.rng.bool();
            let resumed = self.unfinished_wait.take_if(|_| goes_on);
            running.push(move || {
                let budget = Budget::new(u64::MAX, stop);
                let sweep =
                    |share: &Budget| bounded::sweep(system, from.as_ref(), &tied, &goals, share);
                let mut swept = Swept {
                    scripts: budget.with_at_most(ticks, sweep),
                    ..Swept::default()
                };
                if swept.scripts.is_empty()
                    && let (Some(from), Some(awaited)) = (resumed.or(from), awaited)
                {
                    let wait = |share: &Budget| wait(system, &from, &awaited, seed, share);
                    swept.waited = budget.with_at_most(ticks_to_wait, wait);
                }
                swept.ticks = u64::MAX - budget.ticks_left();
                swept
            });
        }
        let unphrased = cycles.saturating_sub(MOST_PHRASED_CYCLES);
        cost += explorer.play(&medley, unphrased, open, stop);
        cost += (self.roamer).step(&system.aig, explorer, &targets, open, &mut self.rng);
        let overlap = if self.is_long() || open.len() > GOALS_OF_LONG_HUNT {
            OVERLAPPING_SWEEPS
        } else {
            0
        };
        cost + self.follow_up(explorer, running.take_all_but(overlap), open, stop)
    }

    /// What a wait should look out for, if this step is to have one. A wait leaves no trace.
    fn awaited(&self, explorer: &Explorer) -> Option<Vec<Edge>> {
        let has_timers = (self.last_timer).is_some_and(|step| self.steps <= step + STEPS_PER_WAIT);
        let is_due = has_timers || self.steps.is_multiple_of(STEPS_PER_WAIT);
        (is_due && !explorer.keeps_traces).then(|| explorer.frontier.watched().to_vec())
    }

    /// Plays what some sweeps have found. Returns the ticks of that and of the sweeps.
    fn follow_up(
        &mut self,
        explorer: &mut Explorer,
        results: Vec<Swept>,
        open: &[usize],
        stop: &Stop,
    ) -> u64 {
        let mut scripts = Vec::new();
        let mut cost = 0;
        for swept in results {
            self.learn(&swept.scripts);
            scripts.extend(swept.scripts);
            scripts.extend(swept.waited.scripts);
            self.unfinished_wait = swept.waited.unfinished.or(self.unfinished_wait.take());
            if swept.waited.has_met_a_timer {
                self.last_timer = Some(self.steps);
            }
            cost += swept.ticks;
        }
        cost + explorer.play(&self.with_encores(scripts), ENCORE_CYCLES, open, stop)
    }

    pub fn is_long(&self) -> bool {
        self.steps >= STEPS_OF_LONG_HUNT
    }

    /// About the least that a step costs.
    pub fn ticks_per_step(&self) -> u64 {
        SWEEPS_PER_STEP as u64 * self.ticks_per_sweep()
    }

    fn ticks_per_sweep(&self) -> u64 {
        SWEEP_TICKS + SWEEP_TICKS_PER_NODE * self.system.aig.nodes().len() as u64
    }

    /// Takes the inputs of each script as a phrase.
    pub fn learn(&mut self, scripts: &[Script]) {
        let is_input = |edge: &Edge| !self.system.is_latch(*edge);
        let inputs = |cycle: &Vec<Edge>| cycle.iter().copied().filter(is_input).collect();
        for script in scripts.iter().filter(|script| !script.cycles.is_empty()) {
            self.phrases
                .push(script.cycles.iter().map(inputs).collect());
        }
    }

    fn tries(&self, target: &Target) -> u32 {
        self.tries.get(&target.edge).copied().unwrap_or(0)
    }

    fn rank(&mut self, targets: &mut [Target]) {
        self.rng.shuffle(targets);
        targets.sort_by_cached_key(|target| Reverse(target.promise(self.tries(target))));
    }

    fn plan_sweep(&mut self, explorer: &Explorer, targets: &[Target], goals: &[Edge]) -> Sweep {
        let Some(first) = targets.first() else {
            return Sweep {
                from: self.any_waypoint(explorer),
                goals: goals.to_vec(),
            };
        };
        let from = match self.tries(first) {
            0 => first.leads.first().cloned(),
            _ => self.near(explorer, first),
        };
        let lead = |target: &Target| target.leads.first().map(|lead| lead.moment);
        let (own, others): (Vec<&Target>, Vec<&Target>) =
            (targets.iter()).partition(|target| lead(target) == lead(first));
        let mut goals = Vec::new();
        for target in own.into_iter().take(OWN_TARGETS) {
            *self.tries.entry(target.edge).or_default() += 1;
            goals.push(self.aim(target));
        }
        for target in others.into_iter().take(OTHER_TARGETS) {
            *self.tries.entry(target.edge).or_default() += u32::from(self.rng.u8(..10) == 0);
            goals.push(self.aim(target));
        }
        goals.dedup();
        Sweep { from, goals }
    }

    /// A solver can often go further at once, and match all of a comparison instead of its next bit.
    fn aim(&mut self, target: &Target) -> Edge {
        if self.rng.u8(..3) == 0 {
            target.purpose
        } else {
            target.edge
        }
    }

    /// A state from which a target may be within reach. Its first lead may be a dead end, so most are others.
    fn near(&mut self, explorer: &Explorer, target: &Target) -> Option<Arc<Waypoint>> {
        let sightings = explorer.frontier.sightings(target.rare_part);
        if !sightings.is_empty() && self.rng.u8(..5) < 3 {
            return late(sightings, &mut self.rng);
        }
        match (self.rng.choice(&target.leads), self.rng.u8(..4)) {
            (Some(lead), 0 | 1) => Some(Arc::clone(lead)),
            (Some(lead), 2) => lead.origin.clone(),
            _ => self.any_waypoint(explorer),
        }
    }

    fn any_waypoint(&mut self, explorer: &Explorer) -> Option<Arc<Waypoint>> {
        late(&explorer.waypoints, &mut self.rng)
    }

    /// A script for each lane: phrases, plain random inputs, or more of what led to a lead.
    fn medley(&mut self, explorer: &Explorer, targets: &[Target], cycles: usize) -> Vec<Script> {
        let mut scripts = Vec::new();
        for lane in 0..LANES {
            let likeliest = &targets[..targets.len().min(1 + lane / 8)];
            if STEADY_LANES >> lane & 1 == 1
                && let Some(target) = self.rng.choice(likeliest)
                && let Some(lead) = self.rng.choice(&target.leads)
            {
                scripts.push(self.carrying_on(lead, cycles));
                continue;
            }
            let from = match self.rng.choice(targets) {
                Some(target) if self.rng.bool() => self.near(explorer, target),
                _ => self.any_waypoint(explorer),
            };
            let script = Script {
                from,
                cycles: Vec::new(),
            };
            scripts.push(self.extended(script, cycles));
        }
        scripts
    }

    /// Half or more of the inputs stay as they were, as a timer needs.
    fn carrying_on(&mut self, lead: &Arc<Waypoint>, cycles: usize) -> Script {
        let quarters = self.rng.u8(2..=5);
        let mut script = Script {
            from: Some(Arc::clone(lead)),
            cycles: vec![Vec::new(); cycles],
        };
        script.cycles[0].clone_from(&lead.inputs);
        script.cycles[0].retain(|_| self.rng.u8(..4) < quarters);
        script
    }

    /// The scripts, and in the lanes that are left, copies that go on.
    fn with_encores(&mut self, mut scripts: Vec<Script>) -> Vec<Script> {
        let found = scripts.len();
        while found > 0 && scripts.len() < LANES {
            let script = scripts[scripts.len() % found].clone();
            scripts.push(self.extended(script, ENCORE_CYCLES));
        }
        scripts
    }

    /// Adds so many cycles. Three times in four they are phrases, and else free.
    fn extended(&mut self, mut script: Script, cycles: usize) -> Script {
        let length = script.cycles.len() + cycles;
        let is_phrased = self.rng.u8(..4) > 0;
        while is_phrased
            && script.cycles.len() < length
            && let Some(phrase) = self.rng.choice(&self.phrases)
        {
            script.cycles.extend_from_slice(phrase);
        }
        script.cycles.resize(length, Vec::new());
        script
    }
}
