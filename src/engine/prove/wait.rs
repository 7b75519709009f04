//! Waiting out a timer.
//!
//! A cache that clears its tags after reset does nothing else for thousands of cycles, and a watchdog for
//! millions. With the inputs held, few gates move meanwhile. So a [`SteadyRun`] gets through those cycles for a
//! small part of what plain simulation costs, and a [`Leap`] through any number of them in which only counters move.

use std::collections::VecDeque;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::explore::Script;
use super::runs::Waypoint;
use super::system::System;
use crate::engine::aig::{Edge, Leap, Shortcut, SteadyRun, Waves};
use crate::engine::sat::Budget;

/// What happens sooner is left to plain simulation.
const FEWEST_CYCLES: u64 = 64;
const MOST_KEPT: usize = 16;
/// The inputs may hold the timer still, so others are tried too.
const MOST_TRIES: usize = 4;
const NODES_SET_PER_TICK: u64 = 6;
const STALE_GATES_PER_TICK: u64 = 2;

/// A leap ends just before something happens, and so many single steps see that through.
const STEPS_BETWEEN_LEAPS: u64 = 8;
/// After a leap that was dearer than its single steps, those get this many times its cost before the next try.
const STEPPING_FACTOR: u64 = 4;
/// But a leap of this length may pay once it is a [`Shortcut`], so a few of them in a row are borne.
const CYCLES_OF_PROMISING_LEAP: u64 = 32;
const MOST_LOSSES: u32 = 6;
/// One run in this many changes some inputs after each long leap, as a debouncer or a slow bus needs.
const RUNS_PER_RESTLESS_ONE: u8 = 3;
/// Plain simulation is not long enough for a timer that takes this many cycles.
const CYCLES_OF_LONG_LEAP: u64 = 256;

#[derive(Default)]
pub struct Waited {
    /// Of one cycle each. They start far beyond any recording, so they are of no use where traces are kept.
    pub scripts: Vec<Script>,
    pub has_met_a_timer: bool,
    /// Where the budget ran out, if the run had not come to rest by then.
    pub unfinished: Option<Arc<Waypoint>>,
}

/// Looks for states after `from` in which one of `awaited` is true.
pub fn wait(
    system: &System,
    from: &Arc<Waypoint>,
    awaited: &[Edge],
    seed: u64,
    budget: &Budget,
) -> Waited {
    let mut is_awaited = vec![false; 2 * system.aig.nodes().len()];
    for edge in awaited {
        is_awaited[edge.index()] = true;
    }
    let mut waiter = Waiter {
        system,
        from,
        awaited,
        is_awaited,
        budget,
        rng: Rng::with_seed(seed),
        inputs: from.inputs.clone(),
        waves: Waves::default(),
        shortcuts: VecDeque::new(),
        eventful: VecDeque::new(),
        timers_ends: VecDeque::new(),
    };
    let mut unfinished = None;
    for _ in 0..MOST_TRIES {
        waiter.flip_inputs(0);
        budget.charge(system.aig.nodes().len() as u64 / NODES_SET_PER_TICK);
        let mut run = SteadyRun::new(&system.aig, system.readers(), &from.state, &waiter.inputs);
        waiter.hold_inputs(&mut run);
        if budget.is_spent() {
            unfinished = Some(waiter.waypoint_at(run.state()));
        }
        if !waiter.eventful.is_empty() || budget.is_spent() {
            break;
        }
        waiter.flip_inputs(2);
    }
    Waited {
        unfinished,
        has_met_a_timer: !waiter.timers_ends.is_empty(),
        scripts: waiter
            .eventful
            .into_iter()
            .chain(waiter.timers_ends)
            .collect(),
    }
}

struct Waiter<'a> {
    system: &'a System<'a>,
    from: &'a Arc<Waypoint>,
    awaited: &'a [Edge],
    /// By edge, until it has been true.
    is_awaited: Vec<bool>,
    budget: &'a Budget,
    rng: Rng,
    inputs: Vec<Edge>,
    waves: Waves,
    shortcuts: VecDeque<Shortcut>,
    /// The last few states in which something awaited is true for the first time.
    eventful: VecDeque<Script>,
    /// The last few in which a timer is about to run out. What happens then may need other inputs.
    timers_ends: VecDeque<Script>,
}

impl Waiter<'_> {
    /// One run, until it stands still or the budget is spent.
    fn hold_inputs(&mut self, run: &mut SteadyRun) {
        let (system, budget) = (self.system, self.budget);
        let is_restless = self.rng.u8(..RUNS_PER_RESTLESS_ONE) == 0;
        let mut steps = FEWEST_CYCLES;
        let mut quiet_steps = FEWEST_CYCLES;
        let mut losses = 0;
        let mut seen = FxHashSet::default();
        loop {
            let before_steps = budget.ticks_left();
            for step in 1..=steps {
                if !run.holds(system.allowed) || budget.ticks_left() == 0 {
                    return;
                }
                run.step();
                self.observe(run, step >= quiet_steps);
                if !seen.insert(run.fingerprint()) {
                    return;
                }
            }
            quiet_steps = 0;
            if !run.holds(system.allowed) || budget.is_spent() {
                return;
            }
            let before_leap = budget.ticks_left();
            let ticks_per_step = (before_steps - before_leap).div_ceil(steps).max(1);
            let Some(cycles) = budget.with_at_most(before_leap / 2, |share| self.leap(run, share))
            else {
                return;
            };
            let cost_in_steps = (before_leap - budget.ticks_left()) / ticks_per_step;
            if cycles >= cost_in_steps {
                losses = 0;
            } else {
                losses += 1;
            }
            let may_pay_later = cycles >= CYCLES_OF_PROMISING_LEAP && losses <= MOST_LOSSES;
            steps = if losses == 0 || may_pay_later {
                STEPS_BETWEEN_LEAPS
            } else {
                (2 * steps).max(STEPPING_FACTOR * cost_in_steps)
            };
            if is_restless && cycles >= CYCLES_OF_LONG_LEAP {
                self.flip_inputs(1);
                run.set(self.inputs.iter().copied());
                self.observe(run, true);
            }
        }
    }

    /// Flips each with a chance of so many quarters. The rare ones are held off.
    fn flip_inputs(&mut self, quarters: u8) {
        for input in &mut self.inputs {
            *input = input.negate_if(self.rng.u8(..4) < quarters);
        }
        for &rare in &self.system.rare {
            if let Some(at) = self.system.aig.input_index(rare) {
                self.inputs[at] = !rare;
            }
        }
    }

    fn observe(&mut self, run: &SteadyRun, notes_news: bool) {
        self.budget.charge(run.work() / STALE_GATES_PER_TICK);
        let mut has_news = false;
        for edge in run.changed() {
            has_news |= std::mem::take(&mut self.is_awaited[edge.index()]);
        }
        if has_news && notes_news {
            let script = self.script_from(run.state());
            keep_last(&mut self.eventful, script);
        }
    }

    /// Returns the cycles that it has moved `run` on by, or `None` if nothing more will happen.
    fn leap(&mut self, run: &mut SteadyRun, budget: &Budget) -> Option<u64> {
        budget.charge(self.shortcuts.len() as u64);
        if let Some(taken) = self.shortcuts.iter().rev().find(|it| it.take(run)) {
            let cycles = taken.cycles;
            self.observe(run, true);
            return Some(cycles);
        }
        let mut waves = std::mem::take(&mut self.waves);
        let Some(leap) = Leap::new(run, self.system.allowed, &mut waves, budget) else {
            return Some(0);
        };
        budget.charge(self.awaited.len() as u64 / NODES_SET_PER_TICK);
        let mut news = Vec::new();
        for edge in self.awaited {
            if self.is_awaited[edge.index()]
                && let Some(cycles) = leap.first_true(*edge)
            {
                self.is_awaited[edge.index()] = false;
                news.push(cycles);
            }
        }
        news.sort_unstable();
        news.dedup();
        for &cycles in &news[news.len().saturating_sub(MOST_KEPT)..] {
            let script = self.script_from(leap.state_after(cycles));
            keep_last(&mut self.eventful, script);
        }
        let cycles = leap.cycles();
        if leap.is_endless() {
            return None;
        }
        if cycles >= CYCLES_OF_LONG_LEAP {
            let lead = self.rng.u64(..STEPS_BETWEEN_LEAPS);
            let script = self.script_from(leap.state_after(cycles - lead));
            keep_last(&mut self.timers_ends, script);
        }
        let shortcut = leap.shortcut();
        shortcut.take(run);
        keep_last(&mut self.shortcuts, shortcut);
        self.waves = waves;
        Some(cycles)
    }

    fn waypoint_at(&self, state: Vec<bool>) -> Arc<Waypoint> {
        self.budget
            .charge((state.len() + self.inputs.len()) as u64 / NODES_SET_PER_TICK);
        Arc::new(Waypoint {
            moment: self.from.moment,
            state,
            inputs: self.inputs.clone(),
            origin: Some(Arc::clone(self.from)),
        })
    }

    fn script_from(&self, state: Vec<bool>) -> Script {
        Script {
            from: Some(self.waypoint_at(state)),
            cycles: vec![self.inputs.clone()],
        }
    }
}

fn keep_last<T>(kept: &mut VecDeque<T>, item: T) {
    if kept.len() == MOST_KEPT {
        kept.pop_front();
    }
    kept.push_back(item);
}
