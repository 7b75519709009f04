//! Very many cycles of a [`SteadyRun`] at once, while little but counters move.
//!
//! Each latch gets a [wave](super::waves), at first that it keeps its value. The latch whose wave is the first to
//! disagree with its logic gets a new one, worked out from those of the others. So the bits of a counter are put
//! right from the lowest up, and each doubles the time for which all waves are true. Nothing needs to know what a
//! counter looks like, and what comes out is exact for any circuit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::readers::StaleGates;
use super::waves::{CYCLES_OF_A_WAVE, Wave, Waves};
use super::{Edge, Node, Shortcut, SteadyRun};
use crate::engine::sat::Budget;

const NODES_SET_PER_TICK: u64 = 16;

pub struct Leap<'a> {
    run: &'a SteadyRun<'a>,
    waves: &'a mut Waves,
    /// By node.
    values: Vec<Wave>,
    stale_gates: StaleGates,
    /// The latches, by position, whose wave or next value has changed.
    stale_latches: Vec<usize>,
    /// By position, the first cycle in which the wave of a latch does not follow from the cycle before.
    errors: FxHashMap<usize, u64>,
    cycles: u64,
}

/// Which latches may get another wave. Once a counter starts afresh, that would gain one period at ever greater cost.
#[derive(Default)]
struct Turns {
    have_had_one: FxHashSet<usize>,
    are_final: FxHashSet<usize>,
    /// Those that only follow others, and so may need a new wave once another latch begins to move.
    followers: Vec<usize>,
    /// The cycle of the last error, and its latch.
    last: Option<(u64, usize)>,
}

impl Turns {
    fn record(&mut self, cycle: u64, latch: usize, is_follower: bool) {
        // A carry flips several bits at once, and they may have been taken in the wrong order.
        if let Some((last_cycle, last_latch)) = self.last.replace((cycle, latch))
            && last_cycle == cycle
        {
            self.are_final.remove(&last_latch);
        }
        if self.have_had_one.insert(latch) {
            for follower in self.followers.drain(..) {
                self.are_final.remove(&follower);
            }
        }
        self.are_final.insert(latch);
        if is_follower {
            self.followers.push(latch);
        }
    }
}

impl<'a> Leap<'a> {
    /// From the present state of `run`, for no longer than `allowed` holds. `None` if the budget ran out.
    pub fn new(
        run: &'a SteadyRun<'a>,
        allowed: Edge,
        waves: &'a mut Waves,
        budget: &Budget,
    ) -> Option<Leap<'a>> {
        budget.pay(run.values.len() as u64 / NODES_SET_PER_TICK)?;
        let mut leap = Leap {
            run,
            waves,
            values: run.values.iter().copied().map(Wave::constant).collect(),
            stale_gates: StaleGates::new(run.aig),
            stale_latches: run.stale_latches.clone(),
            errors: FxHashMap::default(),
            cycles: CYCLES_OF_A_WAVE - 1,
        };
        // A wave that is left half done would spoil all of them.
        let reserve = budget.ticks_left() / 4;
        let mut turns = Turns::default();
        leap.find_errors(budget)?;
        while let Some((cycle, latch)) = leap.errors.iter().map(|(&at, &cycle)| (cycle, at)).min() {
            if turns.are_final.contains(&latch) || budget.ticks_left() < reserve {
                leap.cycles = cycle - 1;
                break;
            }
            let is_follower = leap.correct(latch, budget)?;
            turns.record(cycle, latch, is_follower);
            leap.find_errors(budget)?;
        }
        leap.cycles = leap.first_true(!allowed).unwrap_or(leap.cycles);
        Some(leap)
    }

    /// How many clock steps it covers.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// Whether it is as long as a leap can be.
    pub fn is_endless(&self) -> bool {
        self.cycles == CYCLES_OF_A_WAVE - 1
    }

    /// After how many steps `edge` is true, if that is within the leap.
    pub fn first_true(&self, edge: Edge) -> Option<u64> {
        let first = self.waves.first_difference(self.wave(edge), Wave::LOW);
        first.filter(|&cycles| cycles <= self.cycles)
    }

    /// `cycles` must be within the leap.
    pub fn state_after(&self, cycles: u64) -> Vec<bool> {
        let latches = self.run.aig.latches().iter();
        let value = |state| self.waves.value(self.wave(state), cycles);
        latches.map(|latch| value(latch.state)).collect()
    }

    /// It holds only where `allowed` does at its start.
    pub fn shortcut(&self) -> Shortcut {
        let run = self.run;
        let at_start = |edge: Edge| edge.equals(run.holds(edge));
        // What the gates do in the last cycle, such as to tick, comes after the leap.
        let moves = |edge: Edge| {
            self.first_true(!at_start(edge))
                .is_some_and(|it| it < self.cycles)
        };
        let mut conditions = Vec::new();
        let mut effects = Vec::new();
        for latch in run.aig.latches() {
            if self.first_true(!at_start(latch.state)).is_some() {
                conditions.extend([latch.state, latch.next].map(at_start));
                let last = self.waves.value(self.wave(latch.state), self.cycles);
                effects.push(latch.state.equals(last));
            }
        }
        for node in (0..self.values.len()).filter(|&node| moves(Edge::of_node(node))) {
            for &reader in run.readers.of(node) {
                if let Node::And(a, b) = run.aig.nodes()[reader as usize] {
                    conditions.extend([a, b].into_iter().filter(|&it| !moves(it)).map(at_start));
                }
            }
        }
        Shortcut {
            cycles: self.cycles,
            conditions,
            effects,
        }
    }

    fn wave(&self, edge: Edge) -> Wave {
        self.values[edge.node()].negate_if(edge.is_negated())
    }

    /// Gives a latch the wave that follows from all others. Returns whether its own value has no say in that.
    fn correct(&mut self, at: usize, budget: &Budget) -> Option<bool> {
        let latch = self.run.aig.latches()[at];
        let start = self.run.holds(latch.state);
        let mut next = [Wave::LOW; 2];
        for value in [start, !start] {
            self.set_latch(latch.state, Wave::constant(value), budget)?;
            next[usize::from(value)] = self.wave(latch.next);
        }
        let wave = self.waves.latch(next, start, budget)?;
        self.set_latch(latch.state, wave, budget)?;
        self.stale_latches.push(at);
        Some(next[0] == next[1])
    }

    fn set_latch(&mut self, state: Edge, wave: Wave, budget: &Budget) -> Option<()> {
        self.set(state.node(), wave);
        while let Some(gate) = self.stale_gates.take_first() {
            budget.pay(1)?;
            if let Node::And(a, b) = self.run.aig.nodes()[gate] {
                let wave = self.waves.and(self.wave(a), self.wave(b), budget)?;
                self.set(gate, wave);
            }
        }
        Some(())
    }

    fn set(&mut self, node: usize, wave: Wave) {
        if std::mem::replace(&mut self.values[node], wave) == wave {
            return;
        }
        for &reader in self.run.readers.of(node) {
            match self.run.aig.nodes()[reader as usize] {
                Node::Latch(at) => self.stale_latches.push(at as usize),
                _ => self.stale_gates.insert(reader as usize),
            }
        }
    }

    fn find_errors(&mut self, budget: &Budget) -> Option<()> {
        let mut stale = std::mem::take(&mut self.stale_latches);
        budget.pay((2 * stale.len() + self.errors.len() / 4) as u64)?;
        stale.sort_unstable();
        stale.dedup();
        for at in stale {
            let latch = self.run.aig.latches()[at];
            let start = self.run.holds(latch.state);
            let right = (self.waves).latch([self.wave(latch.next); 2], start, budget)?;
            match self.waves.first_difference(right, self.wave(latch.state)) {
                Some(cycle) => self.errors.insert(at, cycle),
                None => self.errors.remove(&at),
            };
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::aig::{Aig, Readers};
    use crate::engine::prove::tests::{counter, equals, random_circuit, random_timers};
    use crate::engine::sat::Stop;

    const MOST_COMPARED_CYCLES: u64 = 300;

    /// Circuits, each with a state and inputs to hold.
    fn starts() -> impl Iterator<Item = (Rng, Aig, Vec<bool>, Vec<Edge>)> {
        (0..600).map(|seed| {
            let aig = [random_circuit, random_timers][seed as usize % 2](seed);
            let mut rng = Rng::with_seed(seed);
            let state = aig.latches().iter().map(|_| rng.bool()).collect();
            let inputs = aig.inputs().iter().map(|it| it.equals(rng.u8(..4) > 0));
            let inputs = inputs.collect();
            (rng, aig, state, inputs)
        })
    }

    #[test]
    fn a_leap_agrees_with_single_steps_however_soon_its_budget_ends() {
        let mut long_leaps = 0;
        for (mut rng, aig, state, inputs) in starts() {
            let readers = Readers::new(&aig);
            let [start, mut run] =
                [(); 2].map(|()| SteadyRun::new(&aig, &readers, &state, &inputs));
            let allowed = aig.constraints.first().copied().unwrap_or(Edge::TRUE);
            let budget = Budget::new(1 << rng.u8(6..20), &Stop::default());
            let mut waves = Waves::default();
            let Some(leap) = Leap::new(&start, allowed, &mut waves, &budget) else {
                continue;
            };
            let mut unseen = Vec::from_iter((0..aig.nodes().len()).map(Edge::of_node));
            for cycle in 0..=leap.cycles().min(MOST_COMPARED_CYCLES) {
                assert_eq!(leap.state_after(cycle), run.state());
                assert!(run.holds(allowed) || cycle == leap.cycles());
                for &edge in &unseen {
                    assert_eq!(leap.first_true(edge) == Some(cycle), run.holds(edge));
                }
                unseen.retain(|&edge| !run.holds(edge));
                run.step();
            }
            long_leaps += usize::from(leap.cycles() > 16);
        }
        assert!(long_leaps > 150, "{long_leaps}");
    }

    #[test]
    fn a_shortcut_leads_where_single_steps_do_from_every_state_that_takes_it() {
        let mut taken_elsewhere = 0;
        for (mut rng, aig, state, inputs) in starts() {
            let readers = Readers::new(&aig);
            let start = SteadyRun::new(&aig, &readers, &state, &inputs);
            let budget = Budget::new(1 << 20, &Stop::default());
            let mut waves = Waves::default();
            let leap = Leap::new(&start, Edge::TRUE, &mut waves, &budget).unwrap();
            if leap.cycles() > MOST_COMPARED_CYCLES {
                continue;
            }
            let shortcut = leap.shortcut();
            for round in 0..40 {
                let mut flips = || round > 0 && rng.usize(..state.len()) < 2;
                let other = Vec::from_iter(state.iter().map(|&bit| bit != flips()));
                let inputs = Vec::from_iter(inputs.iter().map(|it| it.negate_if(flips())));
                let [mut quick, mut slow] =
                    [(); 2].map(|()| SteadyRun::new(&aig, &readers, &other, &inputs));
                if shortcut.take(&mut quick) {
                    (0..shortcut.cycles).for_each(|_| slow.step());
                    assert_eq!(quick.state(), slow.state());
                    taken_elsewhere += usize::from(other != state);
                } else {
                    assert!(round > 0);
                }
            }
        }
        assert!(taken_elsewhere > 200, "{taken_elsewhere}");
    }

    #[test]
    fn one_leap_covers_a_count_to_three_thousand_million() {
        let mut aig = Aig::default();
        let counts = aig.add_input();
        let word = counter(&mut aig, counts, 32, 3_000_000_000);
        let is_at_end = equals(&mut aig, &word, 3_000_000_000);
        let readers = Readers::new(&aig);
        let run = SteadyRun::new(&aig, &readers, &[false; 32], &[counts]);
        let budget = Budget::new(100_000, &Stop::default());
        let mut waves = Waves::default();
        let leap = Leap::new(&run, Edge::TRUE, &mut waves, &budget).unwrap();
        assert_eq!(leap.first_true(is_at_end), Some(3_000_000_000));
    }
}
