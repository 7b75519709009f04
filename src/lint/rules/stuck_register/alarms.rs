//! Outputs that are meant never to rise.

use super::stuck::changes;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::words::Pattern;
use crate::netlist::map::{Signal, SignalKind};

const NAMES: [&str; 5] = ["err", "error", "fault", "fatal", "alert"];

/// Whether an error output is only low because the children behave, as one that says "full and empty at once" is.
pub fn watches_a_child(context: &Context, signal: &Signal, stuck: &Pattern) -> bool {
    let name = signal.name.to_lowercase();
    let is_alarm = signal.kind != SignalKind::Register
        && name.split(['_', '.']).any(|word| NAMES.contains(&word))
        && stuck.0.iter().all(|&(_, value)| !value);
    if !is_alarm {
        return false;
    }
    let mut without_children = context.model.with_children_cut().aig;
    let verdicts = context.decide(&mut without_children, [&changes(signal, stuck)]);
    !matches!(verdicts[..], [Verdict::Proved(_)])
}
