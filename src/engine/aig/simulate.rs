//! Simulation of 64 runs at once: each bit of a word is one lane.

use super::program::Program;
use super::{Aig, Edge};

pub const LANES: usize = 64;

/// One run: a value for each latch, then a value for each input in each cycle.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub start: Vec<bool>,
    pub inputs: Vec<Vec<bool>>,
}

pub struct Simulator<'a> {
    aig: &'a Aig,
    program: Program,
    /// By their places in the program.
    values: Vec<u64>,
    next_state: Vec<u64>,
}

impl<'a> Simulator<'a> {
    /// Starts in the initial state, with 0 in the latches that have none.
    pub fn new(aig: &'a Aig) -> Simulator<'a> {
        let mut simulator = Simulator {
            aig,
            program: Program::new(aig),
            values: vec![0; aig.nodes().len()],
            next_state: vec![0; aig.latches().len()],
        };
        for latch in aig.latches() {
            simulator.set_all_lanes(latch.state, latch.init == Some(true));
        }
        simulator
    }

    pub fn aig(&self) -> &'a Aig {
        self.aig
    }

    /// Sets an input or a latch.
    pub fn set(&mut self, leaf: Edge, lanes: u64) {
        self.values[self.program.place(leaf)] = lanes ^ every_lane(leaf.is_negated());
    }

    pub fn set_all_lanes(&mut self, leaf: Edge, value: bool) {
        self.set(leaf, every_lane(value));
    }

    pub fn value(&self, edge: Edge) -> u64 {
        self.values[self.program.place(edge)] ^ every_lane(edge.is_negated())
    }

    pub fn lane(&self, edge: Edge, lane: u32) -> bool {
        self.value(edge) >> lane & 1 == 1
    }

    /// Computes every gate from the present inputs and latches.
    pub fn evaluate(&mut self) {
        self.program.run(&mut self.values);
    }

    /// The lanes in which every constraint holds in this cycle.
    pub fn allowed_lanes(&self) -> u64 {
        self.aig
            .constraints
            .iter()
            .fold(u64::MAX, |lanes, &edge| lanes & self.value(edge))
    }

    /// Steps the latches of the given lanes; the other lanes hold. Call after [`Self::evaluate`].
    pub fn clock(&mut self, lanes: u64) {
        for (index, latch) in self.aig.latches().iter().enumerate() {
            self.next_state[index] =
                merge_lanes(self.value(latch.state), self.value(latch.next), lanes);
        }
        for (latch, &next) in self.aig.latches().iter().zip(&self.next_state) {
            self.values[self.program.place(latch.state)] = next;
        }
    }

    /// Runs `trace` in every lane, and calls `observe` once in each cycle, before the clock.
    pub fn replay(&mut self, trace: &Trace, mut observe: impl FnMut(&Simulator)) {
        let aig = self.aig;
        for (latch, &value) in aig.latches().iter().zip(&trace.start) {
            self.set_all_lanes(latch.state, value);
        }
        for cycle in &trace.inputs {
            for (&input, &value) in aig.inputs().iter().zip(cycle) {
                self.set_all_lanes(input, value);
            }
            self.evaluate();
            observe(self);
            self.clock(u64::MAX);
        }
    }
}

pub fn every_lane(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// `new` in `lanes`, and `old` in the others.
pub fn merge_lanes(old: u64, new: u64, lanes: u64) -> u64 {
    old & !lanes | new & lanes
}
