//! Whether the source picks each of two words by itself. Only then are they meant to differ.

use crate::engine::aig::Simulator;
use crate::lint::context::Context;
use crate::lint::data;
use crate::lint::data_word::DataWord;
use crate::netlist::map::{
    Branch, BranchId, Mention, NameId, Signal, SignalId, SignalKind, SourceMap, Usage, Work, Write,
    WriteKind,
};

/// Whether they are words of one memory, which an index picks.
pub fn have_addresses(context: &Context, a: &Signal, b: &Signal) -> bool {
    a.memory.is_some()
        && a.memory == b.memory
        && !is_a_stage(context, a)
        && !are_filled_together(context.map, a, b)
        && (is_kept(context, a) || is_kept(context, b))
}

/// Whether each word has assignments that name it, and those stand side by side in the same branches.
fn are_filled_together(map: &SourceMap, a: &Signal, b: &Signal) -> bool {
    let branches = |word: &Signal| {
        let start = format!("{} = ", word.name);
        let loads_it = |work: &Work| work.constant.is_none() && work.operation.starts_with(&start);
        let loading = map
            .branches()
            .filter(|(_, it)| it.work.iter().any(loads_it));
        Vec::from_iter(loading.map(|(id, _)| id))
    };
    let of_first = branches(a);
    !of_first.is_empty() && of_first == branches(b)
}

/// Whether a word often keeps its value when its clock ticks. One that is loaded anew each time is selected by nothing.
fn is_kept(context: &Context, word: &Signal) -> bool {
    let circuit = &context.circuit.aig;
    let Some(latch) = context.latch(word.bits[0]).map(|it| circuit.latches()[it]) else {
        return false;
    };
    let step = circuit.within_one_cycle(&[latch.next]);
    let Some(itself) = step.copier.image(latch.state) else {
        return false;
    };
    let mut simulator = Simulator::new(&step.aig);
    let mut rng = fastrand::Rng::with_seed(0);
    for &leaf in step.aig.inputs() {
        simulator.set(leaf, rng.u64(..));
    }
    let ticks = context.all_clocks_tick().into_iter();
    for tick in ticks.filter_map(|tick| step.copier.image(tick)) {
        simulator.set_all_lanes(tick, true);
    }
    let [after_0, after_1] = [false, true].map(|value| {
        simulator.set_all_lanes(itself, value);
        simulator.evaluate();
        simulator.value(step.aig.outputs[0])
    });
    after_0 != after_1
}

/// Whether a word's array is copied as a whole, and not from its own next value, in which an address may pick a word.
fn is_a_stage(context: &Context, word: &Signal) -> bool {
    let names = &context.map.names;
    word.declared_as.is_some_and(|array| {
        let reads_it = |&source: &NameId| names[source].sources.contains(&array);
        names[array].is_loaded_whole && !names[array].sources.iter().any(reads_it)
    })
}

/// Whether each has a branch of its own that loads it, and an address or a command selects that.
pub fn are_loaded_separately(context: &Context, a: &DataWord, b: &DataWord) -> bool {
    let map = context.map;
    // A state machine may well keep a word and one of its fields in the same step.
    let is_a_field = a.load.field.len() != b.load.field.len();
    let is_a_state = |it: &Signal| it.kind == SignalKind::Register && it.computed_writes() == 0;
    let mut selections =
        Vec::from_iter(map.mentions.iter().filter(|it| it.usage != Usage::Assigned));
    selections.retain(|it| !(is_a_field && is_a_state(&map.signals[it.signal])));
    // `(valid & ready) == 1'b1` is an enable.
    selections.retain(|it| it.bits.len() > 1 || map.signals[it.signal].kind == SignalKind::Input);
    let mut other_data = Vec::from_iter(data::words(context));
    other_data.retain(|it| map.signals[it.signal].is_own && it.source != a.source);
    let (a, b) = (a.signal, b.signal);
    let loads = |branch: &Branch, signal: SignalId| {
        let declared = map.signals[signal]
            .declared_as
            .map(|it| &map.names[it].text);
        let is_target = |work: &Work| {
            work.register == Some(signal)
                || work.target == map.signals[signal].name
                || declared == Some(&work.target)
        };
        branch
            .work
            .iter()
            .any(|work| work.constant.is_none() && is_target(work))
    };
    let is_decoded = |id: BranchId| {
        let is_label = selections.iter().any(|it| it.branch == Some(id));
        let mut names = map.branches[id].names.iter();
        is_label || names.any(|&name| is_decoder(map, &selections, name)) && !is_an_enable(map, id)
    };
    let has_own_branch = |signal: SignalId, other: SignalId| {
        map.branches().any(|(id, branch)| {
            branch.site.is_some()
                && loads(branch, signal)
                && !loads(branch, other)
                // An address picks a place for one bus. A branch that takes data from elsewhere too is a step of a data path.
                && !other_data.iter().any(|it| loads(branch, it.signal))
                && is_decoded(id)
        })
    };
    let has_no_branch = |signal: SignalId| {
        map.branches
            .iter()
            .all(|branch| branch.site.is_none() || !loads(branch, signal))
    };
    // Such as `if (stall) q <= q;`, before an `else` that loads it.
    let is_held_by_a_branch = |write: &Write| {
        write.kind == WriteKind::Hold
            && write
                .branch
                .is_some_and(|id| map.branches[id].site.is_some())
    };
    let is_masked_in = |id: SignalId| {
        let signal = &map.signals[id];
        has_no_branch(id)
            && can_hold(context, signal)
            && !signal.writes.iter().any(is_held_by_a_branch)
    };
    has_own_branch(a, b) && has_own_branch(b, a) || is_masked_in(a) && is_masked_in(b)
}

/// Whether so many branches have just this condition that it moves a whole stage on. An address that is decoded twice has two.
fn is_an_enable(map: &SourceMap, id: BranchId) -> bool {
    let conditions = |id: BranchId| {
        let around = std::iter::successors(Some(id), |&id| map.branches[id].parent);
        around.map(|id| &map.branches[id].condition)
    };
    let alike = map
        .branches()
        .filter(|&(other, _)| conditions(other).eq(conditions(id)));
    alike.count() > 2
}

/// Whether a name is, or is made directly from, a signal that one of `selections` compares with a constant.
fn is_decoder(map: &SourceMap, selections: &[&Mention], name: NameId) -> bool {
    let mut compared = selections
        .iter()
        .filter_map(|mention| map.signals[mention.signal].declared_as);
    compared.any(|selector| selector == name || map.names[name].sources.contains(&selector))
}

/// Whether the source lets a register keep its value.
fn can_hold(context: &Context, signal: &Signal) -> bool {
    signal
        .declared_as
        .is_some_and(|name| context.map.names[name].sources.contains(&name))
        && context.takes_from(signal, signal)
}
