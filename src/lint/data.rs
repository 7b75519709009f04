//! The module's data words: registers and memory words that are loaded with free data.

use std::sync::LazyLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::data_word::{DataWord, MIN_DATA_WIDTH, Window, focus_of};
use super::formula::edge;
use super::guards::Guards;
use crate::engine::aig::Edge;
use crate::netlist::map::{Signal, SignalId, SignalKind, Write};

/// A wider word that a loop copies bit by bit is data all the same.
const MAX_FLAGS_IN_A_ROW: usize = 7;
/// A register that took more values than this in simulation holds data.
const MANY_VALUES: usize = 32;
/// Further down, a word's data has passed other modules, whose own checks cover it. There only [`Guards`] count.
const DEEPEST_CHILD: usize = 2;
/// If so many words of a child's array take no data, its others are not tried. The first may be a zero register.
const SAMPLES_OF_FAMILY: usize = 3;

type Candidate<'a> = (SignalId, &'a Signal);

/// The module's own come first. A child's words count too, since this module may be what filters their data.
pub fn words<'a>(context: &'a Context) -> &'a [DataWord] {
    if let Some(words) = context.data_words.get() {
        return words;
    }
    // The search runs on the thread pool, so it must not hold the lock.
    let words = find_words(context);
    context.data_words.get_or_init(|| words)
}

fn find_words(context: &Context) -> Vec<DataWord> {
    let map = context.map;
    let mut owners: FxHashMap<Edge, SignalId> = FxHashMap::default();
    for (id, signal) in map
        .signals()
        .filter(|(_, signal)| signal.kind != SignalKind::Wire)
    {
        owners.extend(
            signal
                .bits
                .iter()
                .map(|&bit| (edge(&context.circuit.aig, bit), id)),
        );
    }
    let guards = LazyLock::new(|| Guards::new(context));
    let could_be_data = |&(id, signal): &Candidate| {
        context.asks_about(id)
            && signal.kind == SignalKind::Register
            && signal.bits.len() >= MIN_DATA_WIDTH
            && !is_row_of_flags(signal)
            && !is_scoreboard(signal)
            && (signal.depth <= DEEPEST_CHILD || guards.watch_over(signal))
    };
    let word = |(id, signal): Candidate| {
        // A counter fills its own gaps.
        if context.stop.is_requested() || signal.is_arithmetic && counts(context, signal) {
            return None;
        }
        let window = Window::from_any_state(context, focus_of(signal), &[]);
        let load = window.load(context)?;
        // PQE is slow on arithmetic, and what a child's arithmetic loses is the child's own affair.
        if !signal.is_own && !load.is_copy && !guards.watch_over(signal) {
            return None;
        }
        let sources = load
            .field
            .iter()
            .filter_map(|(_, leaf)| owners.get(leaf).copied());
        let source = sources
            .rev()
            .max_by_key(|&source| map.signals[source].bits.len().min(MIN_DATA_WIDTH));
        if source.is_some_and(|source| !is_free(context, &map.signals[source])) {
            return None;
        }
        Some(DataWord {
            signal: id,
            window,
            load,
            source,
        })
    };
    let try_all = |candidates: Vec<Candidate>| -> Vec<DataWord> {
        let each = candidates.into_par_iter().with_max_len(1);
        each.filter_map(word).collect()
    };
    let (samples, mut others) = split_off_samples(map.signals().filter(could_be_data));
    let mut words = try_all(samples);
    let with_data = FxHashSet::from_iter(words.iter().map(|it| family(&map.signals[it.signal])));
    others.retain(|(_, signal)| with_data.contains(&family(signal)));
    words.extend(try_all(others));
    words.sort_by_key(|it| (!map.signals[it.signal].is_own, it.signal));
    words
}

/// The module's own words and the first few of each family in its children; then the others.
fn split_off_samples<'a>(
    candidates: impl Iterator<Item = Candidate<'a>>,
) -> (Vec<Candidate<'a>>, Vec<Candidate<'a>>) {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    candidates.partition(|(_, signal)| {
        let count = counts.entry(family(signal)).or_default();
        *count += 1;
        signal.is_own || *count <= SAMPLES_OF_FAMILY
    })
}

/// The name without its indices, which the words of a memory and the copies that a loop makes all share.
fn family(signal: &Signal) -> String {
    signal.name.split(['[', ']']).step_by(2).collect()
}

/// A vector that is only ever written bit by bit holds a flag for each of several things.
fn is_row_of_flags(signal: &Signal) -> bool {
    let is_one_bit = |write: &Write| write.bits.as_ref().is_none_or(|bits| bits.len() == 1);
    signal.bits.len() <= MAX_FLAGS_IN_A_ROW
        && signal.memory.is_none()
        && !signal.writes.is_empty()
        && signal.writes.iter().all(is_one_bit)
}

/// A vector whose bits are only set and cleared, by an index.
fn is_scoreboard(signal: &Signal) -> bool {
    signal.writes.iter().any(|write| write.bits.is_none()) && signal.computed_writes() == 0
}

/// Whether the top bit's next value depends on the bit below it, as under a carry or a shift.
pub fn counts(context: &Context, signal: &Signal) -> bool {
    let circuit = &context.circuit.aig;
    let width = signal.bits.len();
    let next = context
        .latch(signal.bits[width - 1])
        .map(|latch| circuit.latches()[latch].next);
    circuit
        .support(&Vec::from_iter(next))
        .contains(&edge(circuit, signal.bits[width - 2]))
}

/// A copy of a state machine's state is no data.
fn is_free(context: &Context, source: &Signal) -> bool {
    let many = MANY_VALUES.min(3 << source.bits.len().min(8) >> 2);
    source.kind == SignalKind::Input
        || source.memory.is_some()
        || context.simulation.values(&source.bits, many).is_none()
}

/// Runs of words that belong to one memory; any other word stands alone.
pub fn by_memory<'w>(context: &Context, words: &'w [DataWord]) -> Vec<&'w [DataWord]> {
    let memory = |word: &DataWord| context.map.signals[word.signal].memory.as_ref();
    words
        .chunk_by(|a, b| memory(a).is_some() && memory(a) == memory(b))
        .collect()
}

/// The flags of the module that are set by looking at all of a word's data, as a `valid` is that filters it.
pub fn watching_flags(context: &Context, word: &DataWord) -> Vec<SignalId> {
    let circuit = &context.circuit.aig;
    let watches = |(_, flag): &(SignalId, &Signal)| {
        let (SignalKind::Register, &[bit]) = (flag.kind, &flag.bits[..]) else {
            return false;
        };
        let Some(latch) = context.latch(bit) else {
            return false;
        };
        let support = circuit.support(&[circuit.latches()[latch].next]);
        let reads = |leaf: &Edge| support.binary_search(leaf).is_ok();
        let read = word
            .load
            .field
            .iter()
            .filter(|(_, leaf)| reads(leaf))
            .count();
        2 * read > word.load.field.len()
    };
    context
        .own_signals()
        .filter(watches)
        .map(|(id, _)| id)
        .collect()
}
