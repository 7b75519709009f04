//! Values that a word refuses on purpose, as random simulation of one cycle shows.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::context::Context;
use super::data_word::DataWord;
use super::formula::{edge, next_edge};
use super::words::Pattern;
use crate::engine::aig::{Edge, LANES, Simulator};
use crate::netlist::map::{Signal, SignalId, SignalKind};

const ROUNDS: usize = 8;
/// One in so many of the conditions of the load is broken, to see what happens when nothing is offered.
const ODDS_OF_BREAKING: [u32; 3] = [2, 4, 16];
const ODDS_OF_OTHER_WAY: u32 = 4;

/// The word counts as stored only if `valid` is true in the same cycle.
pub fn are_deliberate(context: &Context, word: &DataWord, valid: Edge, lost: &[Pattern]) -> bool {
    is_past_every_limit(context, word, valid, lost)
        || is_below_a_clamp(context, word, valid, lost)
        || are_commands(context, word, valid, lost)
}

/// A clamp to at least 2 seems to lose 1 alone, as the word has a 0 from elsewhere. Unlike a test for 1, it refuses 0 too.
fn is_below_a_clamp(context: &Context, word: &DataWord, valid: Edge, lost: &[Pattern]) -> bool {
    let [hole] = lost else {
        return false;
    };
    let is_one = hole.0.len() == word.load.field.len()
        && hole.0.iter().all(|&(bit, is_set)| is_set == (bit == 0));
    let zero = Pattern(hole.0.iter().map(|&(bit, _)| (bit, false)).collect());
    is_one && may_refuse(context, word, valid, &zero)
}

/// No `limit` lets the greatest value through `data < limit`. Unlike a test for that one value,
/// such a test mostly refuses the value below it too.
fn is_past_every_limit(context: &Context, word: &DataWord, valid: Edge, lost: &[Pattern]) -> bool {
    let [hole] = lost else {
        return false;
    };
    // Other modes may fill a part of the gap.
    let sign = word.load.field.len() - 1;
    let is_at_the_top = hole.0.iter().all(|&(bit, is_set)| is_set || bit == sign);
    if !is_at_the_top || hole.0.last().is_none_or(|&(bit, _)| bit < sign) {
        return false;
    }
    let mut just_below = hole.clone();
    just_below.0[0].1 = false;
    may_refuse(context, word, valid, &just_below)
}

/// Whether it is seen to refuse `value` where it would store other data.
fn may_refuse(context: &Context, word: &DataWord, valid: Edge, value: &Pattern) -> bool {
    let Some(offer) = offer(word, value) else {
        return false;
    };
    let mut trial = Trial::new(context, word);
    (0..ROUNDS).any(|_| {
        let mut odds = ODDS_OF_BREAKING.into_iter();
        odds.any(|odds| {
            let loading = trial.lanes_that_load(valid, Some(odds));
            loading & trial.lanes_that_refuse(&offer, valid) != 0
        })
    })
}

/// A command, such as a line's end or a key's break code, raises a flag or starts a state of its own.
/// A value that is merely dropped leaves every other register as other data would, or as no data would.
fn are_commands(context: &Context, word: &DataWord, valid: Edge, lost: &[Pattern]) -> bool {
    let offers: Option<Vec<Vec<Edge>>> = lost.iter().map(|hole| offer(word, hole)).collect();
    let Some(offers) = offers else {
        return false;
    };
    let mut trial = Trial::new(context, word);
    let ordinary_moves = |trial: &Trial| {
        let offering = offers.iter().map(|offer| trial.lanes_with(offer));
        moves(context, &trial.simulator, !offering.fold(0, |a, b| a | b))
    };
    let mut ordinary = BTreeSet::new();
    for _ in 0..ROUNDS {
        for odds in ODDS_OF_BREAKING.map(Some).into_iter().chain([None]) {
            trial.offer_random_data(odds);
            ordinary.extend(ordinary_moves(&trial));
        }
    }
    // The one known way to load the word may not be one in which the command acts.
    let ways = [[None; ROUNDS], [Some(ODDS_OF_OTHER_WAY); ROUNDS]].concat();
    offers.iter().all(|offer| {
        ways.iter().any(|&odds| {
            let loading = trial.lanes_that_load(valid, odds);
            ordinary.extend(ordinary_moves(&trial));
            let refusing = loading & trial.lanes_that_refuse(offer, valid);
            let moves = moves(context, &trial.simulator, refusing);
            // A flag that takes a few bits of the data does the same for a value that differs in another.
            for at in [0, offer.len() / 2, offer.len().saturating_sub(1)] {
                trial.offer_all_but(offer, at);
                ordinary.extend(ordinary_moves(&trial));
            }
            moves.iter().any(|it| !ordinary.contains(it))
        })
    })
}

/// The values that the data has when a hole is on offer.
fn offer(word: &DataWord, hole: &Pattern) -> Option<Vec<Edge>> {
    let leaf_of = |&(bit, value): &(usize, bool)| {
        let (_, leaf) = word.load.field.iter().find(|it| it.0 == bit)?;
        Some(leaf.equals(value))
    };
    hole.0.iter().map(leaf_of).collect()
}

/// One cycle of the circuit.
struct Trial<'a> {
    context: &'a Context<'a>,
    word: &'a DataWord,
    simulator: Simulator<'a>,
    rng: Rng,
}

impl<'a> Trial<'a> {
    fn new(context: &'a Context, word: &'a DataWord) -> Trial<'a> {
        Trial {
            context,
            word,
            simulator: Simulator::new(&context.circuit.aig),
            rng: Rng::with_seed(0),
        }
    }

    /// What the load does not need is random too.
    fn offer_random_data(&mut self, odds_of_breaking: Option<u32>) {
        let circuit = self.simulator.aig();
        let states = circuit.latches().iter().map(|latch| latch.state);
        for leaf in states.chain(circuit.inputs().iter().copied()) {
            self.simulator.set(leaf, self.rng.u64(..));
        }
        let bits = self.context.map.signals[self.word.signal].bits.iter();
        for latch in bits.filter_map(|&bit| self.context.latch(bit)) {
            let latch = circuit.latches()[latch];
            (self.simulator).set_all_lanes(latch.state, latch.init.unwrap_or(false));
        }
        for &leaf in &self.word.load.witness {
            let broken = odds_of_breaking.map_or(0, |odds| {
                (0..odds.ilog2()).fold(u64::MAX, |lanes, _| lanes & self.rng.u64(..))
            });
            self.simulator.set(leaf, !broken);
        }
        for &(_, leaf) in &self.word.load.field {
            self.simulator.set(leaf, self.rng.u64(..));
        }
        self.simulator.evaluate();
    }

    /// Those in which random data is stored.
    fn lanes_that_load(&mut self, valid: Edge, odds_of_breaking: Option<u32>) -> u64 {
        self.offer_random_data(odds_of_breaking);
        let mut loading = self.lanes_that_store(valid);
        // A word that ignores the data may equal one value by chance, but not two.
        if let Some(&(_, leaf)) = self.word.load.field.first() {
            self.simulator.set(leaf, !self.simulator.value(leaf));
            self.simulator.evaluate();
            loading &= self.lanes_that_store(valid);
        }
        loading
    }

    /// Those in which `offer` is not stored, with all else as it is. It stays on offer.
    fn lanes_that_refuse(&mut self, offer: &[Edge], valid: Edge) -> u64 {
        for &leaf in offer {
            self.simulator.set_all_lanes(leaf, true);
        }
        self.simulator.evaluate();
        !self.lanes_that_store(valid)
    }

    /// Offers the value that differs from `offer` in one place, with all else as it is.
    fn offer_all_but(&mut self, offer: &[Edge], place: usize) {
        for (at, &leaf) in offer.iter().enumerate() {
            self.simulator.set_all_lanes(leaf, at != place);
        }
        self.simulator.evaluate();
    }

    fn lanes_that_store(&self, valid: Edge) -> u64 {
        let bits = &self.context.map.signals[self.word.signal].bits;
        let mut lanes = self.simulator.value(valid);
        for &(bit, leaf) in &self.word.load.field {
            let next = next_edge(self.simulator.aig(), bits[bit]);
            lanes &= !(self.simulator.value(next) ^ self.simulator.value(leaf));
        }
        lanes
    }

    fn lanes_with(&self, edges: &[Edge]) -> u64 {
        let lanes = edges.iter().map(|&edge| self.simulator.value(edge));
        lanes.fold(u64::MAX, |a, b| a & b)
    }
}

/// What the module's flags and state machines change to in some lanes, other than back to their reset values.
fn moves(context: &Context, simulator: &Simulator, lanes: u64) -> Vec<(SignalId, u64)> {
    let circuit = simulator.aig();
    let holds_codes = |signal: &Signal| {
        signal.kind == SignalKind::Register
            && signal.memory.is_none()
            && (signal.bits.len() == 1 || signal.computed_writes() == 0)
            && signal.bits.len() <= u64::BITS as usize
    };
    let mut moves = Vec::new();
    for (id, signal) in context.own_signals().filter(|it| holds_codes(it.1)) {
        let at_rest = context.initial_value(&signal.bits).unwrap_or(0);
        for lane in (0..LANES as u32).filter(|lane| lanes >> lane & 1 == 1) {
            let (mut before, mut after) = (0, 0);
            for (at, &bit) in signal.bits.iter().enumerate() {
                before |= u64::from(simulator.lane(edge(circuit, bit), lane)) << at;
                after |= u64::from(simulator.lane(next_edge(circuit, bit), lane)) << at;
            }
            if after != before && after != at_rest {
                moves.push((id, after));
            }
        }
    }
    moves
}
