//! Gaps in a data word that the designer most likely put there.

use super::context::Context;
use super::data_word::DataWord;
use super::focus::{LARGEST_SHARE_LOST, share_lost};
use super::formula::edge;
use super::words::{Pattern, as_range};
use crate::engine::aig::Edge;
use crate::netlist::map::{Signal, SignalKind};

const MIN_BITS_ACROSS_FIELDS: usize = 8;
const MIN_FORCED_BITS: usize = 4;

/// Whether each gap is a few bits of several fields or sources, as when a command is packed with its flags.
/// Bits that lie apart are of several fields, whether or not those are declared.
pub fn ties_fields(context: &Context, word: &DataWord, lost: &[Pattern]) -> bool {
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

/// Whether the gaps say that one value of a field fixes another field, as the greatest exponent does a fraction.
pub fn fixes_a_field(lost: &[Pattern]) -> bool {
    let Some(first) = lost.first().filter(|_| lost.len() >= MIN_FORCED_BITS) else {
        return false;
    };
    let is_shared = |bit: &&(usize, bool)| lost.iter().all(|hole| hole.0.contains(bit));
    let shared = first.0.iter().filter(is_shared).count();
    lost.iter().all(|hole| hole.0.len() == shared + 1)
}

/// Whether the data is clamped from below, where a clamp from above has left it fewer bits than the word.
pub fn is_clamped_at_both_ends(word: &DataWord, lost: &[Pattern]) -> bool {
    let data_bits = word.load.field.last().map_or(0, |&(bit, _)| bit + 1);
    let mut fixed_bits = lost.iter().flat_map(|hole| &hole.0);
    fixed_bits.all(|&(bit, _)| bit < data_bits)
        && as_range(lost, data_bits).is_some_and(|(first, last)| first == 1 && last > 1)
}

/// Whether a gap looks like a clamp, a range check or a guard against zero.
pub fn is_shaping(lost: &[Pattern], range: Option<(u128, u128)>, width: usize) -> bool {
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
    is_clamp || includes_zero || share > LARGEST_SHARE_LOST
}
