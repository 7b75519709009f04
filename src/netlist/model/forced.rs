//! The registers that one level of a reset port forces, and the other does not.

use super::ternary::{self, Held, Known};
use crate::engine::aig::{Aig, Edge};
use crate::netlist::map::{Probe, Signal, SignalId, SignalKind, SourceMap};

/// Enough for a reset to cross a synchroniser.
const MAX_CYCLES: usize = 4;

pub struct Forced {
    pub register: SignalId,
    /// Each position with its value.
    pub bits: Vec<(usize, bool)>,
    /// For how long the level must have lasted, with every clock ticking.
    pub cycles: usize,
}

/// For the low and for the high level, the quickest first. `aig` is the design as written.
pub fn by_level(aig: &Aig, map: &SourceMap, port: Probe) -> [Vec<Forced>; 2] {
    let edge = |probe: Probe| -> Edge { aig.outputs[probe.0 as usize] };
    let mut held = Held::both_ways(&[edge(port)]);
    let steps = map.storage.clocks.iter().map(|clock| edge(clock.step));
    held.extend(steps.map(Held::always));
    let mut states = vec![vec![Known::NOWHERE; aig.latches().len()]];
    for cycle in 0..MAX_CYCLES {
        states.push(ternary::step(aig, &held, &states[cycle]));
    }
    let at_last = ternary::settle(aig, &held);
    let bits_of = |register: &Signal, state: &[Known], lane: usize| -> Option<Vec<(usize, bool)>> {
        let value = |(at, &bit)| Some((at, state[aig.latch_index(edge(bit))?].in_lane(lane)?));
        register.bits.iter().enumerate().map(value).collect()
    };
    let forced = |(register, signal): (SignalId, &Signal), lane: usize| {
        let settles = |cycles: usize| Some((cycles, bits_of(signal, &states[cycles], lane)?));
        let (cycles, bits) = (1..=MAX_CYCLES).find_map(settles)?;
        let other = 1 - lane;
        // The other level may give it the same value later, by clearing what it reads.
        let follows_the_port = bits_of(signal, &states[cycles], other).is_some()
            || bits_of(signal, &at_last, other).is_some_and(|it| it != bits);
        (!follows_the_port).then_some(Forced {
            register,
            bits,
            cycles,
        })
    };
    [0, 1].map(|lane| {
        let signals = map.signals();
        let registers =
            signals.filter(|(_, it)| it.kind == SignalKind::Register && it.memory.is_none());
        let mut found = Vec::from_iter(registers.filter_map(|it| forced(it, lane)));
        found.sort_by_key(|it| it.cycles);
        found
    })
}
