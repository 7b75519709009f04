//! What is known of the latches while the resets are held, from power-up to release.

use super::ternary::{self, Cycle, Held, Known, MAX_CYCLES};
use crate::engine::aig::{Aig, Edge};
use crate::netlist::map::{Clock, SignalKind, SourceMap};

/// For each latch, its value if that is known.
pub type Cube = Vec<Option<bool>>;

pub struct Phase<'a> {
    /// The design as written, with the power-up state as its initial state.
    aig: &'a Aig,
    /// The steps of the clocks that run under reset.
    ticking: Vec<Held>,
    /// Those, and the resets.
    held: Vec<Held>,
    /// What holds once the resets have lasted long enough, whatever the power-up state was.
    pub settled: Cube,
    /// How many cycles each of those latches takes. In a cycle, every clock that runs ticks at
    /// least once.
    pub delays: Vec<usize>,
}

impl<'a> Phase<'a> {
    pub fn new(aig: &'a Aig, map: &SourceMap, asserted: &[Edge]) -> Phase<'a> {
        let mut phase = Phase {
            aig,
            ticking: Vec::new(),
            held: asserted.iter().copied().map(Held::always).collect(),
            settled: vec![None; aig.latches().len()],
            delays: vec![0; aig.latches().len()],
        };
        // A clock whose gate opens only later in the phase counts as stopped.
        for clock in &map.storage.clocks {
            if phase.runs(clock, map) {
                let step = aig.outputs[clock.step.0 as usize];
                phase.ticking.push(Held::always(step));
            }
        }
        phase.held.extend_from_slice(&phase.ticking);
        for cycle in 1..=MAX_CYCLES {
            let next = phase.after(&phase.settled);
            if next == phase.settled {
                break;
            }
            for (latch, delay) in phase.delays.iter_mut().enumerate() {
                if next[latch] != phase.settled[latch] {
                    *delay = cycle;
                }
            }
            phase.settled = next;
        }
        phase
    }

    /// What is known one cycle after `state`.
    pub fn after(&self, state: &Cube) -> Cube {
        step(self.aig, &self.held, state)
    }

    /// The part of `settled` that comes about with no reset at all.
    pub fn settled_anyway(&self) -> Cube {
        let settled = ternary::settle(self.aig, &self.ticking);
        settled.into_iter().map(|value| value.in_lane(0)).collect()
    }

    /// Those of `latches` that settle, and that nothing can ever change again.
    pub fn settled_for_good(&self, mut latches: Vec<usize>) -> Vec<usize> {
        let mut kept = self.settled.clone();
        loop {
            latches.retain(|&latch| kept[latch].is_some());
            if latches.is_empty() {
                return latches;
            }
            let mut next = step(self.aig, &self.ticking, &kept);
            forget_differences(&mut next, &kept);
            if next == kept {
                return latches;
            }
            kept = next;
        }
    }

    /// Cubes that between them hold every state on the way from power-up to `settled`. They speak
    /// only of the latches that settle.
    pub fn stages(&self, has_free_clocks: bool) -> Vec<Cube> {
        let mut stage: Cube = self.aig.latches().iter().map(|latch| latch.init).collect();
        self.forget_unsettled(&mut stage);
        let mut stages = Vec::new();
        while stage != self.settled {
            let mut next = self.after(&stage);
            self.forget_unsettled(&mut next);
            if has_free_clocks {
                // Any latch may step or stand still, so one cube grows until it holds all.
                forget_differences(&mut next, &stage);
                if next == stage {
                    return vec![stage];
                }
            } else {
                stages.push(stage);
            }
            stage = next;
        }
        stages
    }

    fn forget_unsettled(&self, cube: &mut Cube) {
        for (value, settled) in cube.iter_mut().zip(&self.settled) {
            if settled.is_none() {
                *value = None;
            }
        }
    }

    /// A port is taken to tick. A derived clock must follow a port while the resets are held.
    fn runs(&self, clock: &Clock, map: &SourceMap) -> bool {
        let Some(derived) = clock.derived else {
            return true;
        };
        let signal = self.aig.outputs[derived.0 as usize];
        let support = self.aig.support(&[signal]);
        let is_held = |edge: Edge| self.held.iter().any(|held| held.edge.node() == edge.node());
        let mut ports = Vec::new();
        for port in &map.signals {
            let edge = self.aig.outputs[port.bits[0].0 as usize];
            if port.kind == SignalKind::Input && support.contains(&edge) && !is_held(edge) {
                ports.push(edge);
            }
        }
        let any_state = vec![Known::NOWHERE; self.aig.latches().len()];
        ports.chunks(32).any(|batch| {
            let held = [Held::both_ways(batch), self.held.clone()].concat();
            let level = Cycle::new(self.aig, &held, &any_state).value(signal);
            (0..batch.len()).any(|at| {
                let levels = level.in_lane(2 * at).zip(level.in_lane(2 * at + 1));
                levels.is_some_and(|(when_low, when_high)| when_low != when_high)
            })
        })
    }
}

fn step(aig: &Aig, held: &[Held], state: &Cube) -> Cube {
    let state: Vec<Known> = state.iter().copied().map(Known::everywhere).collect();
    let next = ternary::step(aig, held, &state);
    next.into_iter().map(|value| value.in_lane(0)).collect()
}

pub fn forget_differences(cube: &mut Cube, other: &Cube) {
    for (value, other) in cube.iter_mut().zip(other) {
        if value != other {
            *value = None;
        }
    }
}
