//! Moves the circuit's initial state from power-up to the release of the resets, and loses no run.
//!
//! A latch that the resets force starts with its forced value. Every other starts as at power-up.
//! The resets stay free inputs, so a run may begin by holding them, and then does to those other
//! latches all that the real reset phase can do. That fails only for a latch that reads a forced
//! one before it has settled, such as a strap that is sampled until `valid` is set. For these the
//! circuit gets *shadows* of the forced latches, which do start as at power-up, and they read the
//! shadows for as long as the first reset lasts.
//!
//! Starting such latches with any value would be simpler. But then a queue could hold anything at
//! release, and no lost value would be provable. Nor would it be sound for a latch that counts.

use rustc_hash::FxHashSet;

use super::phase::{Cube, Phase, forget_differences};
use crate::engine::aig::{Aig, Cone, Copier, Edge, Node};
use crate::netlist::map::SourceMap;

#[derive(Default)]
pub struct Release {
    /// How long the resets must be held.
    pub cycles: usize,
    /// The latches whose first value does not rest on the power-up state.
    pub forced: FxHashSet<Edge>,
    /// A latch that is 1 until the first reset ends, if the circuit needs one.
    pub is_first_reset: Option<Edge>,
}

/// `plain` is `instrumented` without its overrides, and `asserted` holds its reset inputs.
pub fn apply(
    instrumented: &mut Aig,
    plain: &Cone,
    map: &SourceMap,
    asserted: &[Edge],
    has_free_clocks: bool,
) -> Release {
    let phase = Phase::new(&plain.aig, map, asserted);
    let stages = phase.stages(has_free_clocks);
    let mut start = Start {
        plain,
        asserted,
        moved: moved_latches(&plain.aig, map, &phase),
    };
    let mut disturbed = start.disturbed(&stages);
    if start.keep_power_up_flags(&phase, &disturbed) {
        disturbed = start.disturbed(&stages);
    }
    let mut release = Release {
        cycles: 1,
        forced: FxHashSet::default(),
        is_first_reset: start.replay_first_reset(instrumented, &phase, &stages, disturbed),
    };
    for (latch, &state) in plain.latches.iter().enumerate() {
        let keeps_power_up_value = phase.settled[latch] == plain.aig.latches()[latch].init;
        if start.moved[latch].is_some() || keeps_power_up_value {
            release.forced.insert(state);
        }
        if let Some(value) = start.moved[latch] {
            instrumented.set_init(index_of(instrumented, state), Some(value));
            release.cycles = release.cycles.max(phase.delays[latch]);
        }
    }
    release
}

/// The latches that start with what they settle to. One that settles with no reset owes nothing to
/// it, and starts as at power-up. A design with an initial value may never be reset, so that value
/// stands, and the reset value stays reachable.
fn moved_latches(aig: &Aig, map: &SourceMap, phase: &Phase) -> Cube {
    let mut moved = phase.settled.clone();
    for (value, anyway) in moved.iter_mut().zip(phase.settled_anyway()) {
        if anyway.is_some() {
            *value = None;
        }
    }
    for probe in &map.storage.initialised {
        if let Some(latch) = aig.latch_index(aig.outputs[probe.0 as usize])
            && aig.latches()[latch].init.is_some()
        {
            moved[latch] = None;
        }
    }
    moved
}

fn index_of(aig: &Aig, state: Edge) -> usize {
    aig.latch_index(state)
        .expect("a cone copies only latches as latches")
}

struct Start<'a> {
    plain: &'a Cone,
    asserted: &'a [Edge],
    /// The latches that start with their forced value.
    moved: Cube,
}

impl Start<'_> {
    /// A flag that the first reset sets for good, and that others read before then, is there to
    /// mark the power-up. It starts as at power-up, so that the code which it guards is seen to
    /// run. Returns whether there is one.
    fn keep_power_up_flags(&mut self, phase: &Phase, disturbed: &[usize]) -> bool {
        if disturbed.is_empty() {
            return false;
        }
        let aig = &self.plain.aig;

        let nexts: Vec<Edge> = disturbed
            .iter()
            .map(|&latch| aig.latches()[latch].next)
            .collect();
        let leaves = aig.support(&nexts).into_iter();
        let mut read: Vec<usize> = leaves.filter_map(|leaf| aig.latch_index(leaf)).collect();
        read.retain(|&latch| {
            self.moved[latch].is_some() && self.moved[latch] != aig.latches()[latch].init
        });
        let flags = phase.settled_for_good(read);
        for &latch in &flags {
            self.moved[latch] = None;
        }
        !flags.is_empty()
    }

    /// Adds the shadows, if a latch needs them, and returns the latch that says when they are read.
    fn replay_first_reset(
        &self,
        aig: &mut Aig,
        phase: &Phase,
        stages: &[Cube],
        disturbed: Vec<usize>,
    ) -> Option<Edge> {
        let mut steady = self.moved.clone();
        for stage in stages {
            forget_differences(&mut steady, stage);
        }

        let drifting = self.drifting(phase);
        if disturbed.is_empty() && (drifting.is_empty() || stages.is_empty()) {
            return None;
        }
        let is_first_reset = aig.add_latch(Some(true));
        let resets = self.asserted.iter().map(|&edge| self.original(edge));
        let is_replaying = aig.all(resets.chain([is_first_reset]));
        aig.set_next(index_of(aig, is_first_reset), is_replaying);

        let mut copier = self.under_reset(&steady);
        let latches = self.plain.aig.latches();
        let mut shadows = Vec::new();
        for (index, latch) in latches.iter().enumerate() {
            if steady[index] != self.moved[index] {
                let shadow = aig.add_latch(latch.init);
                copier.substitute(latch.state, shadow);
                shadows.push((index, shadow));
            }
        }
        let mut real_next = |aig: &mut Aig, index: usize| {
            copier.copy(&self.plain.aig, aig, latches[index].next, |_, leaf| {
                self.original(leaf)
            })
        };
        for (index, shadow) in shadows {
            let next = real_next(aig, index);
            aig.set_next(index_of(aig, shadow), next);
        }
        for index in disturbed.into_iter().chain(drifting) {
            let replayed = match self.moved[index] {
                Some(value) => Edge::constant(value),
                None => real_next(aig, index),
            };
            let latch = index_of(aig, self.plain.latches[index]);
            let next = aig.mux(is_replaying, replayed, aig.latches()[latch].next);
            aig.set_next(latch, next);
        }
        Some(is_first_reset)
    }

    /// The latches that start as at power-up, and in some stage do what they would not do once the
    /// others have settled.
    fn disturbed(&self, stages: &[Cube]) -> Vec<usize> {
        if stages.is_empty() {
            return Vec::new();
        }
        let aig = &self.plain.aig;
        let unmoved: Vec<usize> = (0..self.moved.len())
            .filter(|&latch| self.moved[latch].is_none())
            .collect();
        let mut scratch = aig.clone();
        let mut next_states = |cube: &Cube| -> Vec<Edge> {
            let mut copier = self.under_reset(cube);
            let next = |&latch: &usize| {
                copier.copy(aig, &mut scratch, aig.latches()[latch].next, |_, leaf| leaf)
            };
            unmoved.iter().map(next).collect()
        };
        let in_the_end = next_states(&self.moved);
        let on_the_way: Vec<Vec<Edge>> = stages.iter().map(next_states).collect();
        let mut disturbed = Vec::new();
        for (at, &latch) in unmoved.iter().enumerate() {
            if on_the_way.iter().any(|stage| stage[at] != in_the_end[at]) {
                disturbed.push(latch);
            }
        }
        disturbed
    }

    /// The moved latches that could leave their value under reset, because what forces them starts
    /// with an initial value of its own.
    fn drifting(&self, phase: &Phase) -> Vec<usize> {
        let next = phase.after(&self.moved);
        let drifts =
            |&latch: &usize| self.moved[latch].is_some() && next[latch] != self.moved[latch];
        (0..next.len()).filter(drifts).collect()
    }

    /// A copier for which the resets are held, and the moved latches are as `cube` knows them.
    fn under_reset(&self, cube: &Cube) -> Copier {
        let mut copier = Copier::default();
        for &edge in self.asserted {
            copier.substitute(edge, Edge::TRUE);
        }
        for (index, latch) in self.plain.aig.latches().iter().enumerate() {
            if let Some(value) = cube[index]
                && self.moved[index].is_some()
            {
                copier.substitute(latch.state, Edge::constant(value));
            }
        }
        copier
    }

    /// The edge of the instrumented circuit that an input or a latch of the plain one copies.
    fn original(&self, leaf: Edge) -> Edge {
        let original = match self.plain.aig.node(leaf) {
            Node::Input(index) => self.plain.inputs[index as usize],
            Node::Latch(index) => self.plain.latches[index as usize],
            Node::False | Node::And(..) => return leaf,
        };
        original.negate_if(leaf.is_negated())
    }
}
