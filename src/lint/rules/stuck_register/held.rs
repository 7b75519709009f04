//! Registers that are only ever given the value which they have.

use super::stuck::{movers, suspicion};
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::suspicion::{Inquiry, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{BranchForm, NameId, Signal, Write, WriteKind};

pub fn is_only_held(signal: &Signal, still: &Pattern) -> bool {
    let holds = |write: &Write| write.kind == WriteKind::Hold;
    signal.writes.iter().any(holds) && movers(signal, still).is_empty()
}

/// Whether `q <= q` is its only assignment beside a reset. Alone in an `else`, that is a way to tie it off.
/// With no condition and no value to start from, it keeps what is loaded from outside, as by a test bench.
pub fn is_loaded_from_itself(context: &Context, signal: &Signal, still: &Pattern) -> bool {
    let is_constant = |write: &&Write| matches!(write.kind, WriteKind::Constant(_));
    let (constants, others): (Vec<&Write>, Vec<&Write>) =
        signal.writes.iter().partition(is_constant);
    let [only] = others[..] else {
        return false;
    };
    let is_alone_in_an_else = only.branch.is_some_and(|branch| {
        let branch = &context.map.branches[branch];
        branch.form == BranchForm::Else && branch.work.iter().all(|it| it.target == signal.name)
    });
    // Some styles list every register that an arm leaves alone.
    let is_one_of_a_list = || {
        let writes = context.own_signals().flat_map(|(_, other)| &other.writes);
        let mut holds = writes.filter(|it| it.is_to_itself && it.branch == only.branch);
        holds.any(|it| it.location != only.location)
    };
    only.is_to_itself
        && !is_alone_in_an_else
        && (only.branch.is_some() || !constants.is_empty())
        && constants.iter().filter(|it| it.branch.is_some()).count() <= 1
        && movers(signal, still).is_empty()
        && !is_one_of_a_list()
}

/// Whether a shift neither moves a bit on nor brings it another, as with the top bits in `q <= {q[7:1], in}`.
pub fn stays_in_place(context: &Context, signal: &Signal, bit: usize) -> bool {
    let circuit = &context.circuit.aig;
    let latch = |at: usize| Some(circuit.latches()[context.latch(signal.bits[at])?]);
    let Some(own) = latch(bit).filter(|_| signal.computed_writes() == 1) else {
        return false;
    };
    let others = (0..signal.bits.len()).filter(|&at| at != bit);
    let (states, nexts): (Vec<Edge>, Vec<Edge>) = others
        .filter_map(latch)
        .map(|it| (it.state, it.next))
        .unzip();
    let read = circuit.support(&[own.next]);
    read.contains(&own.state)
        && !states.iter().any(|it| read.contains(it))
        && !circuit.support(&nexts).contains(&own.state)
}

/// `flag_next = flag;`, and no other assignment. If nothing else reads it, it is only a leftover.
pub fn inquiry<'a>(context: &Context, signal: &Signal, still: &Pattern) -> Option<Inquiry<'a>> {
    let names = &context.map.names;
    let own = signal.declared_as?;
    let is_next_value = |name: NameId| names[own].sources.contains(&name);
    let mut readers = (0..names.len())
        .map(NameId)
        .filter(|&name| name != own && names[name].sources.contains(&own));
    if !signal.is_output && readers.all(is_next_value) {
        return None;
    }
    let mut suspicion = suspicion(context, signal, still);
    let mut writes = signal.writes.iter();
    let hold = writes.rfind(|write| write.kind == WriteKind::Hold)?;
    suspicion.evidence = related(&hold.location, "no assignment gives it another value");
    suspicion.known_cause = Some(suspicion.evidence.clone());
    Some(Inquiry::of(suspicion))
}
