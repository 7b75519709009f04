//! The last step of a divider or a converter often goes straight to the result. The register then never gets that step's bit.

use super::stuck::movers;
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::formula::{edge, next_edge};
use crate::lint::words::Pattern;
use crate::netlist::map::{Signal, SignalKind};

/// A narrower register is more likely a set of flags.
const FEWEST_BITS: usize = 8;

/// Whether one end of a word is stuck, but the value that is worked out for that bit does move, and is used elsewhere.
pub fn is_bypassed(context: &Context, word: &Signal, stuck: &Pattern) -> bool {
    let width = word.bits.len();
    let [(bit, _)] = stuck.0[..] else {
        return false;
    };
    let mut writes = movers(word, stuck).into_iter();
    let is_written_whole = writes.all(|write| write.bits == Some(0..width));
    if width < FEWEST_BITS || bit != 0 && bit != width - 1 || !is_written_whole {
        return false;
    }
    let aig = &context.circuit.aig;
    let stored = aig.within_one_cycle(&[next_edge(aig, word.bits[bit])]);
    let used = aig.within_one_cycle(&other_sinks(context, word));
    let is_new_value = |&gate: &Edge| {
        if stored.copier.image(gate).is_none() || used.copier.image(gate).is_none() {
            return false;
        }
        let leaves = aig.support(&[gate]);
        let read = (0..width).filter(|&it| leaves.contains(&edge(aig, word.bits[it])));
        read.eq([bit])
    };
    let mut gates = (0..aig.nodes().len()).map(Edge::of_node);
    gates
        .rfind(is_new_value)
        .is_some_and(|gate| context.sees_moving(gate))
}

/// The outputs, and the next values of the other registers.
fn other_sinks(context: &Context, word: &Signal) -> Vec<Edge> {
    let aig = &context.circuit.aig;
    let mut sinks = Vec::new();
    for signal in &context.map.signals {
        if signal.bits != word.bits && (signal.kind == SignalKind::Register || signal.is_output) {
            sinks.extend(signal.bits.iter().map(|&bit| next_edge(aig, bit)));
        }
    }
    sinks
}
