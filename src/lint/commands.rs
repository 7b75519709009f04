//! Values that a word never stores because they are commands, as a line's end is, or a key's break code.
//!
//! A value that is merely dropped leaves every other register as it was, or as other data would.
//! A command raises a flag or starts a state of its own, in the cycle in which other data is stored.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::context::Context;
use super::data_word::DataWord;
use super::formula::{edge, next_edge};
use super::words::Pattern;
use crate::engine::aig::{Edge, LANES, Simulator};
use crate::netlist::map::{Signal, SignalId, SignalKind};

const ROUNDS: usize = 8;

/// The word counts as stored only if `valid` is true in the same cycle.
pub fn are_commands(context: &Context, word: &DataWord, valid: Edge, lost: &[Pattern]) -> bool {
    lost.iter()
        .all(|hole| is_command(context, word, valid, hole))
}

fn is_command(context: &Context, word: &DataWord, valid: Edge, hole: &Pattern) -> bool {
    let leaf_of = |&(bit, value): &(usize, bool)| {
        let (_, leaf) = word.load.field.iter().find(|it| it.0 == bit)?;
        Some(leaf.equals(value))
    };
    let Some(offer) = hole.0.iter().map(leaf_of).collect::<Option<Vec<Edge>>>() else {
        return false;
    };
    let mut rng = Rng::with_seed(0);
    let mut simulator = Simulator::new(&context.circuit.aig);
    let (mut on_data, mut on_hole) = (BTreeSet::new(), BTreeSet::new());
    for _ in 0..ROUNDS {
        offer_random_data(context, word, &mut simulator, &mut rng);
        let loading = lanes_that_store(context, word, valid, &simulator);
        on_data.extend(moves(context, &simulator, loading));
        for &leaf in &offer {
            simulator.set_all_lanes(leaf, true);
        }
        simulator.evaluate();
        let refusing = loading & !lanes_that_store(context, word, valid, &simulator);
        on_hole.extend(moves(context, &simulator, refusing));
    }
    !on_hole.is_subset(&on_data)
}

/// What the load does not need is random too.
fn offer_random_data(context: &Context, word: &DataWord, simulator: &mut Simulator, rng: &mut Rng) {
    let circuit = simulator.aig();
    let states = circuit.latches().iter().map(|latch| latch.state);
    for leaf in states.chain(circuit.inputs().iter().copied()) {
        simulator.set(leaf, rng.u64(..));
    }
    let bits = context.map.signals[word.signal].bits.iter();
    for latch in bits.filter_map(|&bit| context.latch(bit)) {
        let latch = circuit.latches()[latch];
        simulator.set_all_lanes(latch.state, latch.init.unwrap_or(false));
    }
    for &leaf in &word.load.witness {
        simulator.set_all_lanes(leaf, true);
    }
    for &(_, leaf) in &word.load.field {
        simulator.set(leaf, rng.u64(..));
    }
    simulator.evaluate();
}

fn lanes_that_store(context: &Context, word: &DataWord, valid: Edge, simulator: &Simulator) -> u64 {
    let bits = &context.map.signals[word.signal].bits;
    let mut lanes = simulator.value(valid);
    for &(bit, leaf) in &word.load.field {
        let next = next_edge(simulator.aig(), bits[bit]);
        lanes &= !(simulator.value(next) ^ simulator.value(leaf));
    }
    lanes
}

/// What the module's flags and state machines change to in some lanes, other than back to their reset values.
fn moves(context: &Context, simulator: &Simulator, lanes: u64) -> Vec<(SignalId, u64)> {
    let circuit = simulator.aig();
    let holds_codes = |signal: &Signal| {
        signal.kind == SignalKind::Register
            && signal.memory.is_none()
            && signal.computed_writes() == 0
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
