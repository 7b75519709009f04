//! Two words that are always equal.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::about_pair;
use super::addressing::{are_loaded_separately, have_addresses};
use crate::engine::aig::{Edge, Simulator};
use crate::lint::context::Context;
use crate::lint::data_word::{DataWord, MIN_DATA_WIDTH};
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Stake, Suspicion};
use crate::lint::words::Pattern;
use crate::netlist::map::Signal;

/// The earlier words that one is compared with. A value that is copied to each of many lanes would give a pair for any two.
const MAX_TWINS: usize = 8;

/// Pairs that take the same data whenever either is loaded, as far as their witnesses show.
pub fn twins(context: &Context, words: &[DataWord]) -> Vec<Suspicion> {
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
    if !are_separate && !have_addresses(context, a, b) {
        suspicion.stake = Stake::Intended;
    }
    Some(suspicion)
}
