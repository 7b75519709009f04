//! Simulation of 512 inputs at once. Learning from 64 would fit their accidents.
//!
//! The hot loops are also compiled for wide vectors, which changes no result. Only what is inlined gains from that.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use fastrand::Rng;
use multiversion::multiversion;

use crate::engine::aig::{Aig, Edge, Node, every_lane};
use crate::engine::sat::Budget;

const WORDS: usize = 8;
pub const LANES: usize = 64 * WORDS;
/// Operations on [`Lanes`] that take the time of one solver tick.
pub const OPERATIONS_PER_TICK: u64 = 6;

/// One bit for each lane. It fills one line of the processor's cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Lanes = Lanes([0; WORDS]);
    pub const ALL: Lanes = Lanes([u64::MAX; WORDS]);

    #[inline(always)]
    pub fn every(value: bool) -> Lanes {
        Lanes([every_lane(value); WORDS])
    }

    pub fn only(lane: usize) -> Lanes {
        let mut lanes = Lanes::NONE;
        lanes.set(lane, true);
        lanes
    }

    #[inline(always)]
    pub fn of_words(word: impl FnMut(usize) -> u64) -> Lanes {
        Lanes(from_fn(word))
    }

    pub fn of_bits(bit: impl Fn(usize) -> bool) -> Lanes {
        Lanes::of_words(|word| (0..64).map(|at| u64::from(bit(64 * word + at)) << at).sum())
    }

    pub fn random(rng: &mut Rng) -> Lanes {
        Lanes::of_words(|_| rng.u64(..))
    }

    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn set(&mut self, lane: usize, value: bool) {
        let word = &mut self.0[lane / 64];
        *word = *word & !(1 << (lane % 64)) | u64::from(value) << (lane % 64);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (at, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * at + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    pub fn to_vec(self) -> Vec<usize> {
        let mut lanes = Vec::new();
        self.for_each(|lane| lanes.push(lane));
        lanes
    }

    /// The lanes whose bit is `value`.
    #[inline(always)]
    pub fn equals(self, value: bool) -> Lanes {
        self ^ Lanes::every(!value)
    }

    /// `new` in `lanes`, and `self` in the others.
    #[inline(always)]
    pub fn merge(self, new: Lanes, lanes: Lanes) -> Lanes {
        self & !lanes | new & lanes
    }

    /// One of [`LANES`] ways to move every bit to another lane.
    pub fn shuffled(self, way: usize) -> Lanes {
        Lanes::of_words(|at| self.0[(at + way / 64) % WORDS].rotate_left(way as u32))
    }
}

impl BitAnd for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitand(self, other: Lanes) -> Lanes {
        Lanes::of_words(|at| self.0[at] & other.0[at])
    }
}

impl BitOr for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitor(self, other: Lanes) -> Lanes {
        Lanes::of_words(|at| self.0[at] | other.0[at])
    }
}

impl BitXor for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitxor(self, other: Lanes) -> Lanes {
        Lanes::of_words(|at| self.0[at] ^ other.0[at])
    }
}

impl Not for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn not(self) -> Lanes {
        self ^ Lanes::ALL
    }
}

/// The value of each node of a combinational circuit.
#[derive(Default)]
pub struct Values(Vec<Lanes>);

impl Values {
    pub fn simulate(&mut self, aig: &Aig, inputs: &[Lanes], budget: &Budget) {
        budget.charge(1 + aig.nodes().len() as u64 / OPERATIONS_PER_TICK);
        self.0.resize(aig.nodes().len(), Lanes::NONE);
        evaluate(aig, inputs, self);
    }

    #[inline(always)]
    pub fn of(&self, edge: Edge) -> Lanes {
        self.0[edge.node()].equals(!edge.is_negated())
    }

    pub fn all(&self, edges: &[Edge]) -> Lanes {
        edges
            .iter()
            .fold(Lanes::ALL, |all, &edge| all & self.of(edge))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn evaluate(aig: &Aig, inputs: &[Lanes], values: &mut Values) {
    for (at, &node) in aig.nodes().iter().enumerate() {
        values.0[at] = match node {
            Node::And(a, b) => values.of(a) & values.of(b),
            Node::Input(position) => inputs[position as usize],
            Node::False | Node::Latch(_) => Lanes::NONE,
        };
    }
}

/// The bit of each of `signals` in one lane.
pub fn column(signals: &[Lanes], lane: usize) -> Vec<bool> {
    signals.iter().map(|signal| signal.has(lane)).collect()
}
