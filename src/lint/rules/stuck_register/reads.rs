//! Whether the module looks at a part of a memory or a register. If not, nothing is lost when that part is never written.

use crate::engine::aig::Encoder;
use crate::engine::sat::Answer;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::netlist::map::{Probe, Signal, SignalKind};

const TICKS: u64 = 500_000;

/// Whether these `bits` of a register may have a say in an output, in a black box or in any other bit that is stored.
pub fn are_bits_read(context: &Context, bits: &[Probe]) -> bool {
    let is_another = |_: &Signal, bit: Probe| !bits.contains(&bit);
    context.map.storage.has_black_boxes
        || sway(context, bits, &Formula::ALWAYS, is_another) != Answer::Unsat
}

/// Whether, in some state with `condition`, these `bits` of `memory` have a say in an output or in another register.
pub fn is_read(context: &Context, memory: &[&Signal], bits: &[Probe], condition: &Formula) -> bool {
    let is_another = |signal: &Signal, _: Probe| signal.memory != memory[0].memory;
    let answer = sway(context, bits, condition, is_another);
    context.count_undecided(usize::from(answer == Answer::Unknown));
    answer == Answer::Sat
}

fn sway(
    context: &Context,
    bits: &[Probe],
    condition: &Formula,
    is_reader: impl Fn(&Signal, Probe) -> bool,
) -> Answer {
    let mut now = Vec::new();
    let mut next = Vec::new();
    for signal in &context.map.signals {
        if signal.kind != SignalKind::Register && signal.is_output {
            now.extend(&signal.bits);
        } else if signal.kind == SignalKind::Register {
            next.extend(signal.bits.iter().filter(|&&bit| is_reader(signal, bit)));
        }
    }
    let causes = bits.to_vec();
    let sways = Formula::Sways { causes, now, next };
    let mut circuit = context.circuit.aig.clone();
    let goals = Formula::build_all([condition, &sways], &mut circuit);
    Encoder::default().solve(&circuit, &goals, &context.budget(TICKS))
}
