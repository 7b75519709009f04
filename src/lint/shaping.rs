//! Gaps in a data word that the designer most likely put there.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::data;
use super::data_word::DataWord;
use super::focus::{LARGEST_SHARE_LOST, share_lost};
use super::formula::edge;
use super::words::{Pattern, as_range, span};
use crate::engine::aig::Edge;
use crate::netlist::map::{Signal, SignalKind, WriteKind};

const MIN_BITS_ACROSS_FIELDS: usize = 8;
const MIN_FORCED_BITS: usize = 4;
/// Two constants may be a start and a preset. With this many, the register holds codes.
const MIN_CODES: usize = 3;

pub fn is_intended(context: &Context, word: &DataWord, lost: &[Pattern]) -> bool {
    let signal = &context.map.signals[word.signal];
    is_shaping(word, lost, signal.bits.len())
        || fixes_a_field(lost)
        || follows_from_arithmetic(context, word, lost)
        || is_a_spare_code(signal, lost)
        || ties_fields(context, word, lost)
}

fn follows_from_arithmetic(context: &Context, word: &DataWord, lost: &[Pattern]) -> bool {
    let signal = &context.map.signals[word.signal];
    let width = signal.bits.len();
    let source = word.source.map(|source| &context.map.signals[source]);
    // Signed arithmetic often gives up the one value that has no negation, declared as signed or not.
    let is_signed = signal.is_signed || source.is_some_and(|source| source.is_signed);
    let most_negative = Pattern((0..width).map(|bit| (bit, bit + 1 == width)).collect());
    let is_symmetric = (is_signed || !word.load.is_copy) && lost == [most_negative];
    // Arithmetic that stops at its limit leaves a gap at the other end, as do flags that start afresh when all are set.
    let mut writes_of_source = source.iter().flat_map(|it| &it.writes);
    let copies_a_count = writes_of_source.any(|write| write.kind == WriteKind::Increment);
    let is_all_ones = |hole: &Pattern| hole.0.iter().all(|&(_, is_set)| is_set);
    let saturates = (!word.load.is_copy || copies_a_count || data::counts(context, signal))
        && lost.iter().all(is_all_ones);
    // A sum of two narrower numbers, signed or not, ends one short of the greatest value.
    let stores_only_a_sum = signal.is_arithmetic && signal.computed_writes() <= 1;
    let falls_short = stores_only_a_sum && lost.iter().all(|hole| hole.is_greatest(width));
    // A range check at one end, moved by what is added after it.
    let is_a_range = as_range(lost, width).is_some_and(|(first, last)| first < last);
    is_symmetric || saturates || falls_short || signal.is_arithmetic && is_a_range
}

fn is_a_spare_code(signal: &Signal, lost: &[Pattern]) -> bool {
    let code = |kind: &WriteKind| match kind {
        WriteKind::Constant(value) => *value,
        _ => None,
    };
    let codes = BTreeSet::from_iter(signal.writes.iter().filter_map(|write| code(&write.kind)));
    codes.len() >= MIN_CODES
        && lost
            .iter()
            .all(|hole| hole.0.len() < MIN_BITS_ACROSS_FIELDS)
}

/// Whether each gap is a few bits of several fields or sources, as when a command is packed with its flags.
/// Bits that lie apart are of several fields, whether or not those are declared.
fn ties_fields(context: &Context, word: &DataWord, lost: &[Pattern]) -> bool {
    let fields = context.map.signals[word.signal].field_bits();
    lost.iter().all(|hole| {
        let bits: Vec<usize> = hole.0.iter().map(|&(bit, _)| bit).collect();
        let is_in_one_field = fields
            .iter()
            .any(|field| bits.iter().all(|bit| field.contains(bit)));
        let is_all_the_data = bits.len() == word.load.field.len();
        let is_one_slice = bits.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        let is_one_value = is_in_one_field
            && (is_all_the_data || is_one_slice && has_one_source(context, word, &bits));
        bits.len() < MIN_BITS_ACROSS_FIELDS && !is_one_value
    })
}

/// Whether the bits take their data from one slice of a port or a register.
fn has_one_source(context: &Context, word: &DataWord, bits: &[usize]) -> bool {
    let field = word.load.field.iter().filter(|(bit, _)| bits.contains(bit));
    let leaves: Vec<Edge> = field.map(|&(_, leaf)| leaf).collect();
    let position = |signal: &Signal, leaf: Edge| {
        let mut bits = signal.bits.iter();
        bits.position(|&bit| edge(&context.circuit.aig, bit).node() == leaf.node())
    };
    let has_them_in_a_row = |signal: &Signal| {
        let positions: Option<Vec<usize>> =
            leaves.iter().map(|&leaf| position(signal, leaf)).collect();
        positions.is_some_and(|positions| {
            positions
                .windows(2)
                .all(|pair| pair[0].abs_diff(pair[1]) == 1)
        })
    };
    let mut sources = context.map.signals.iter();
    sources.any(|signal| signal.kind != SignalKind::Wire && has_them_in_a_row(signal))
}

/// Whether the gaps say that one value of a field fixes another field, as the least exponent does a fraction.
/// Other values of that field may be lost as a whole, as the greatest exponent is to saturation.
fn fixes_a_field(lost: &[Pattern]) -> bool {
    let is_in = |hole: &Pattern, bit: usize| hole.0.iter().any(|it| it.0 == bit);
    let is_in_the_field = |&(bit, _): &(usize, bool)| lost.iter().all(|hole| is_in(hole, bit));
    let mut forced_bits: BTreeMap<Vec<(usize, bool)>, usize> = BTreeMap::new();
    for hole in lost {
        let (value, others): (Vec<_>, Vec<_>) = hole.0.iter().copied().partition(is_in_the_field);
        if others.len() > 1 {
            return false;
        }
        *forced_bits.entry(value).or_default() += others.len();
    }
    forced_bits.values().any(|&count| count >= MIN_FORCED_BITS)
}

/// Whether the data is clamped from below, where a clamp from above has left it fewer bits than the word.
/// The search may have found only most of that gap.
fn is_clamped_at_both_ends(word: &DataWord, lost: &[Pattern]) -> bool {
    let data_bits = word.load.field.last().map_or(0, |&(bit, _)| bit + 1);
    let mut fixed_bits = lost.iter().flat_map(|hole| &hole.0);
    fixed_bits.all(|&(bit, _)| bit < data_bits)
        && span(lost, data_bits)
            .is_some_and(|(first, last, count)| first == 1 && last > 1 && 2 * count > last)
}

/// Whether a gap looks like a clamp, a range check or a guard against zero.
fn is_shaping(word: &DataWord, lost: &[Pattern], width: usize) -> bool {
    let range = as_range(lost, width).filter(|(first, last)| first < last);
    let is_clamp = range.is_some_and(|(first, last)| {
        let most_negative = 1 << (width - 1);
        // A register that is clamped from below still has the 0 of its reset.
        let is_at_an_end = first == 1 || last == 2 * most_negative - 1;
        is_at_an_end || first <= most_negative && most_negative <= last + 1
    });
    let includes_zero = lost
        .iter()
        .any(|hole| hole.0.iter().all(|&(_, value)| !value));
    let share = share_lost(lost.iter().map(|hole| hole.0.len()));
    is_clamp || is_clamped_at_both_ends(word, lost) || includes_zero || share > LARGEST_SHARE_LOST
}
