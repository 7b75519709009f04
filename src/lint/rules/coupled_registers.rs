use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Definition, Rule};
use crate::engine::aig::{Edge, Simulator};
use crate::lint::context::Context;
use crate::lint::data;
use crate::lint::data_word::{DataWord, MIN_DATA_WIDTH, Window, focus_of};
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{
    Branch, BranchId, Mention, NameId, Signal, SignalId, SignalKind, SourceMap, Usage, Work, Write,
    WriteKind,
};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("coupled-registers", DOC)
};

const DOC: &str = "\
Two words that are loaded separately with free data can never hold some pair of values.

The usual cause is an address that is decoded twice, or a write that disturbs its neighbour.

```verilog
if (addr == 1) limit <= wdata;
if (addr == 1) match <= wdata;   // meant to be 2: `match` always equals `limit`
```

```verilog
if (addr == 1) limit <= wdata;
if (addr == 2) match <= wdata;
```

Copies that one branch or one enable loads together or that no address selects, copies that are loaded beside data from elsewhere, a word and a field of it that one state loads, and pairs kept in order such as `low <= high`, count as intended.

The search is bounded: a register is compared with at most 8 earlier ones that take the same data, and at most 16 pairs in a module are searched for gaps.
";

/// Of plain registers; each pair costs a PQE problem.
const MAX_GUARDED_PAIRS: usize = 16;
/// The earlier words that one is compared with. A value that is copied to each of many lanes would give a pair for any two.
const MAX_TWINS: usize = 8;
/// More gaps than this in a pair are an ordering or an exclusion that was built on purpose.
const MAX_HOLES: usize = 4;

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let signals = &context.map.signals;
    let words = data::words(context);
    let words = &words[..words.partition_point(|word| signals[word.signal].is_own)];
    let mut suspicions = twins(context, words);
    suspicions.par_extend(
        guarded_pairs(context, words)
            .into_par_iter()
            .with_max_len(1)
            .filter(|_| !context.stop.is_requested())
            .flat_map_iter(|(a, b)| lost_pairs(context, &signals[a.signal], &signals[b.signal])),
    );
    // One finding for each memory or pair of registers.
    let key = |suspicion: &Suspicion| {
        suspicion
            .context
            .iter()
            .map(|place| place.location.clone())
            .collect::<Vec<_>>()
    };
    suspicions.sort_by_key(key);
    let inquiry = |group: &[Suspicion]| {
        let group = group.to_vec();
        let goals = group
            .iter()
            .map(|suspicion| suspicion.goal.clone())
            .collect();
        Inquiry::new(goals, move |proved| {
            Vec::from_iter(
                proved
                    .iter()
                    .position(|&is_proved| is_proved)
                    .map(|first| group[first].clone()),
            )
        })
    };
    suspicions
        .chunk_by(|a, b| key(a) == key(b))
        .map(inquiry)
        .collect()
}

fn about_pair(
    a: &Signal,
    b: &Signal,
    goal: Formula,
    message: String,
    invariant: String,
) -> Suspicion {
    let evidence = related(
        b.assignments.last().unwrap_or(&b.declaration),
        "each is loaded with data of its own",
    );
    let suspicion = Suspicion::new(Rule::CoupledRegisters, goal, message, invariant, evidence)
        .about(a)
        .about(b);
    Suspicion {
        otherwise: "the two could part".into(),
        clarity: Clarity::NamedValue,
        ..suspicion
    }
}

/// Pairs that take the same data whenever either is loaded, as far as their witnesses show.
fn twins(context: &Context, words: &[DataWord]) -> Vec<Suspicion> {
    let follows = followers(context, words);
    let mut pairs = Vec::new();
    for (b, word) in words.iter().enumerate() {
        if context.map.signals[word.signal].address.is_none() {
            let earlier = follows[b].range(..b).filter(|&&a| follows[a].contains(&b));
            pairs.extend(earlier.take(MAX_TWINS).map(|&a| (a, b)));
        }
    }
    pairs.sort_unstable();
    pairs
        .into_iter()
        .filter_map(|(a, b)| always_equal(context, &words[a], &words[b]))
        .collect()
}

/// For each word, the others that take its data when its witness loads it.
fn followers(context: &Context, words: &[DataWord]) -> Vec<BTreeSet<usize>> {
    let circuit = &context.circuit.aig;
    let next = |word: &DataWord, bit: usize| {
        let latch = context.latch(context.map.signals[word.signal].bits[bit])?;
        Some(circuit.latches()[latch].next)
    };
    let mut readers: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
    let mut roots = Vec::new();
    for (at, word) in words.iter().enumerate() {
        for &(bit, source) in &word.load.field {
            readers.entry(source).or_default().push(at);
            roots.extend(next(word, bit));
        }
    }
    let step = circuit.within_one_cycle(&roots);
    let mut simulator = Simulator::new(&step.aig);
    let mut follows = Vec::new();
    for (a, word) in words.iter().enumerate() {
        let conditions = word.load.witness.iter().map(|&leaf| (leaf, u64::MAX));
        let data = word.load.field.iter().map(|&(bit, source)| {
            let seed = (a * 1_024 + bit) as u64;
            (source, fastrand::Rng::with_seed(seed).u64(..))
        });
        for (leaf, lanes) in conditions.chain(data) {
            if let Some(input) = step.copier.image(leaf) {
                simulator.set(input, lanes);
            }
        }
        simulator.evaluate();
        let value = |word, bit| Some(simulator.value(step.copier.image(next(word, bit)?)?));
        let takes_the_same = |&b: &usize| {
            let shared = shared_bits(word, &words[b]);
            let is_equal = |&(mine, theirs): &_| value(word, mine) == value(&words[b], theirs);
            b != a && shared.len() >= MIN_DATA_WIDTH && shared.iter().all(is_equal)
        };
        let sources = word.load.field.iter().map(|(_, source)| &readers[source]);
        let mut others = BTreeSet::from_iter(sources.flatten().copied());
        others.retain(takes_the_same);
        follows.push(others);
    }
    follows
}

/// The longest stretch of bits that the two words take from the same leaves.
fn shared_bits(a: &DataWord, b: &DataWord) -> Vec<(usize, usize)> {
    let partner = |source: Edge| {
        b.load
            .field
            .iter()
            .find(|other| other.1 == source)
            .map(|other| other.0)
    };
    let shared: Vec<(usize, usize)> = a
        .load
        .field
        .iter()
        .filter_map(|&(bit, source)| Some((bit, partner(source)?)))
        .collect();
    shared
        .chunk_by(|low, high| (low.0 + 1, low.1 + 1) == *high)
        .max_by_key(|run| run.len())
        .unwrap_or_default()
        .to_vec()
}

fn always_equal(context: &Context, a: &DataWord, b: &DataWord) -> Option<Suspicion> {
    let shared = shared_bits(a, b);
    let &(a_start, b_start) = shared.first()?;
    let are_separate = are_loaded_separately(context, a, b);
    let a = &context.map.signals[a.signal];
    let b = &context.map.signals[b.signal];
    let (a_bits, b_bits) = (
        a_start..a_start + shared.len(),
        b_start..b_start + shared.len(),
    );
    let (a_text, b_text) = (a.slice(a_bits.clone()), b.slice(b_bits.clone()));
    let differ = Formula::Any(
        shared
            .iter()
            .map(|&(mine, theirs)| Formula::Differ(a.bits[mine], b.bits[theirs]))
            .collect(),
    );
    let initial = |signal: &Signal, bits: std::ops::Range<usize>| {
        bits.map(|bit| Some((bit, context.initial_bit(signal.bits[bit])?)))
            .collect::<Option<_>>()
            .map(Pattern)
    };
    let (a_initial, b_initial) = (initial(a, a_bits)?, initial(b, b_bits)?);
    let mut suspicion = if a_initial
        .0
        .iter()
        .zip(&b_initial.0)
        .all(|(a, b)| a.1 == b.1)
    {
        about_pair(
            a,
            b,
            differ,
            format!("`{a_text}` and `{b_text}` can never differ"),
            format!("{a_text} == {b_text}"),
        )
    } else {
        let untouched = Formula::All(vec![a_initial.formula(a), b_initial.formula(b)]);
        let invariant = format!(
            "{a_text} == {b_text} || {} && {}",
            a_initial.test(a, true),
            b_initial.test(b, true)
        );
        let message = format!("`{a_text}` and `{b_text}` can never differ once either is written");
        about_pair(
            a,
            b,
            Formula::All(vec![differ, untouched.negated()]),
            message,
            invariant,
        )
    };
    let have_addresses = || {
        a.memory.is_some()
            && a.memory == b.memory
            && !is_a_stage(context, a)
            && !are_filled_together(context.map, a, b)
            && (is_kept(context, a) || is_kept(context, b))
    };
    if !are_separate && !have_addresses() {
        suspicion.stake = Stake::Intended;
    }
    Some(suspicion)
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
fn are_loaded_separately(context: &Context, a: &DataWord, b: &DataWord) -> bool {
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

/// Pairs where one word has a say in what the other is given, or is its next stage.
fn guarded_pairs<'w>(
    context: &Context,
    words: &'w [DataWord],
) -> Vec<(&'w DataWord, &'w DataWord)> {
    let circuit = &context.circuit.aig;
    let guards = |word: &DataWord, guard: &DataWord| {
        let is_read = |leaf: Edge| {
            word.load
                .witness
                .iter()
                .any(|read| read.node() == leaf.node())
        };
        let is_stored = |leaf: Edge| word.load.field.iter().any(|&(_, source)| source == leaf);
        guard
            .load
            .field
            .iter()
            .map(|&(bit, _)| edge(circuit, context.map.signals[guard.signal].bits[bit]))
            .all(|leaf| is_read(leaf) && !is_stored(leaf))
    };
    let feeds = |from: &DataWord, to: &DataWord| to.source == Some(from.signal);
    let is_guarded = |(a, b): &(&DataWord, &DataWord)| {
        guards(a, b) || guards(b, a) || feeds(a, b) || feeds(b, a)
    };
    let groups = data::by_memory(context, words);
    let registers: Vec<&DataWord> = groups
        .iter()
        .filter(|group| group.len() == 1)
        .map(|group| &group[0])
        .collect();
    let among_registers = registers
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| registers[at + 1..].iter().map(move |&b| (a, b)));
    // Another register may stand between two words of a memory, so its first neighbours are always tried.
    let neighbours = groups
        .iter()
        .flat_map(|group| group.iter().skip(1).take(2).map(|other| (&group[0], other)));
    neighbours
        .chain(among_registers.filter(is_guarded).take(MAX_GUARDED_PAIRS))
        .collect()
}

fn lost_pairs(context: &Context, a: &Signal, b: &Signal) -> Vec<Suspicion> {
    let Some(window) = Window::of_two_cycles(context, &[focus_of(a), focus_of(b)].concat()) else {
        return Vec::new();
    };
    let width = focus_of(a).len();
    let holes = window
        .load(context)
        .and_then(|load| window.holes(context, &load, MAX_HOLES));
    let suspicion = |hole: Vec<(usize, bool)>| {
        let (of_a, of_b) = Pattern(hole).split_at(width);
        let message = format!(
            "`{}` can never hold {} while `{}` holds {}",
            a.name,
            of_a.describe(a),
            b.name,
            of_b.describe(b)
        );
        let invariant = format!("{} || {}", of_a.test(a, false), of_b.test(b, false));
        let goal = Formula::All(vec![of_a.formula(a), of_b.formula(b)]);
        (of_a.0.len().min(of_b.0.len()) >= MIN_DATA_WIDTH)
            .then(|| about_pair(a, b, goal, message, invariant))
    };
    holes.into_iter().flatten().filter_map(suspicion).collect()
}
