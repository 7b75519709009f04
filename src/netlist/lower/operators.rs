//! The cells whose result depends on whole operands: comparisons, arithmetic, shifts and selects.

use rustc_hash::FxHashSet;

use super::words;
use crate::engine::aig::{Aig, Edge};
use crate::verilog::syntax::INTEGER_WIDTH;
use crate::yosys::rtlil::Cell;

/// Wider products and quotients are left free: no proof gets through them.
pub const WIDEST_FACTOR: usize = 66;
const MAX_PARTIAL_PRODUCTS: usize = WIDEST_FACTOR * WIDEST_FACTOR;
const MAX_DIVISION_WIDTH: usize = 32;
/// With so many variable bits in each factor, to find factors for a given product is too hard.
const WIDE_FACTOR: usize = 8;

pub fn is_wide_product(cell: &Cell, a: &[Edge], b: &[Edge]) -> bool {
    let is_wide = |factor: &[Edge]| {
        let variable = factor.iter().filter(|bit| bit.as_constant().is_none());
        FxHashSet::from_iter(variable).len() >= WIDE_FACTOR
    };
    cell.kind == "$mul" && is_wide(a) && is_wide(b)
}

/// The result from the ports `A`, `B` and `S`, or `None` if the cell is not modelled. A comparison
/// gives one bit, however wide its output is.
pub fn apply(
    aig: &mut Aig,
    cell: &Cell,
    a: &[Edge],
    b: &[Edge],
    select: &[Edge],
) -> Option<Vec<Edge>> {
    let width = cell.port("Y").len();
    let is_signed =
        cell.parameters.flag("A_SIGNED") && (b.is_empty() || cell.parameters.flag("B_SIGNED"));
    let [left, right] = [a, b].map(|word| words::resized(word, width, is_signed));
    let varying = |word: &[Edge]| word.iter().filter(|&&bit| bit != Edge::FALSE).count();
    let result = match cell.kind.as_str() {
        "$neg" => words::negated_if(aig, Edge::TRUE, &left),
        "$add" => words::add(aig, &left, &right, Edge::FALSE),
        "$sub" => words::subtract(aig, &left, &right),
        "$mul" if varying(&left) * varying(&right) <= MAX_PARTIAL_PRODUCTS => {
            words::multiply(aig, &left, &right)
        }
        "$div" | "$mod" if significant(a).max(significant(b)) <= MAX_DIVISION_WIDTH => {
            division(aig, cell, a, b, is_signed)
        }
        "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx" => shift(aig, cell, a, b),
        "$bmux" => word_at(aig, a, select),
        kind => vec![predicate(aig, kind, a, b, is_signed)?],
    };
    Some(result)
}

/// The width of a word without the zeros at its top.
fn significant(word: &[Edge]) -> usize {
    let top = word.iter().rposition(|&bit| bit != Edge::FALSE);
    top.map_or(0, |top| top + 1)
}

fn predicate(aig: &mut Aig, kind: &str, a: &[Edge], b: &[Edge], is_signed: bool) -> Option<Edge> {
    let [left, right] = [a, b].map(|word| words::resized(word, a.len().max(b.len()), is_signed));
    let any = |aig: &mut Aig, word: &[Edge]| aig.any(word.iter().copied());
    let result = match kind {
        "$reduce_and" => aig.all(a.iter().copied()),
        "$reduce_or" | "$reduce_bool" => any(aig, a),
        "$logic_not" => !any(aig, a),
        "$reduce_xor" => words::parity(aig, a),
        "$reduce_xnor" => !words::parity(aig, a),
        "$logic_and" => {
            let both = [a, b].map(|word| any(aig, word));
            aig.all(both)
        }
        "$logic_or" => {
            let both = [a, b].map(|word| any(aig, word));
            aig.any(both)
        }
        "$eq" | "$eqx" => aig.equal(&left, &right),
        "$ne" | "$nex" => !aig.equal(&left, &right),
        "$lt" => words::less(aig, &left, &right, is_signed),
        "$ge" => !words::less(aig, &left, &right, is_signed),
        "$gt" => words::less(aig, &right, &left, is_signed),
        "$le" => !words::less(aig, &right, &left, is_signed),
        _ => return None,
    };
    Some(result)
}

/// One of the equal parts of `packed`.
fn word_at(aig: &mut Aig, packed: &[Edge], index: &[Edge]) -> Vec<Edge> {
    let mut word = packed.to_vec();
    for &is_high in index.iter().rev() {
        let (low, high) = word.split_at(word.len() / 2);
        word = words::select(aig, is_high, high, low);
    }
    word
}

fn division(aig: &mut Aig, cell: &Cell, a: &[Edge], b: &[Edge], is_signed: bool) -> Vec<Edge> {
    let width = cell.port("Y").len();
    // One more bit holds the sign, and the quotient of the most negative number and -1.
    let inner_width = significant(a).max(significant(b)) + 1;
    let [a, b] = [a, b].map(|word| words::resized(word, inner_width, is_signed));
    let (quotient, remainder) = words::divide(aig, &a, &b, is_signed);
    let result = if cell.kind == "$div" {
        quotient
    } else {
        remainder
    };
    let is_defined = aig.any(b);
    let result = words::resized(&result, width, is_signed);
    words::free_unless(aig, is_defined, &result)
}

fn shift(aig: &mut Aig, cell: &Cell, a: &[Edge], amount: &[Edge]) -> Vec<Edge> {
    let width = cell.port("Y").len();
    let is_signed = cell.parameters.flag("A_SIGNED");
    let may_go_up = cell.parameters.flag("B_SIGNED");
    let extended = words::resized(a, a.len().max(width), is_signed);
    match cell.kind.as_str() {
        "$shl" | "$sshl" => words::shift_up(aig, &extended[..width], amount),
        "$shr" => words::shift_down(aig, &extended, amount, Edge::FALSE, width),
        "$sshr" => words::shift_down(aig, &extended, amount, words::sign(a, is_signed), width),
        "$shift" if may_go_up => {
            let amount = perhaps_wrapped(aig, amount);
            shift_either_way(aig, &extended, &amount, true, width)
        }
        "$shift" => words::shift_down(aig, &extended, amount, Edge::FALSE, width),
        _ => {
            let ones = words::constant(-1, a.len());
            let value = shift_either_way(aig, a, amount, may_go_up, width);
            let is_inside = shift_either_way(aig, &ones, amount, may_go_up, width);
            let mut result = Vec::new();
            for (is_inside, bit) in is_inside.into_iter().zip(value) {
                result.extend(words::free_unless(aig, is_inside, &[bit]));
            }
            result
        }
    }
}

/// `read_verilog` finds the lowest bit of `y[i -: n]` in 32 unsigned bits, so a position below zero
/// looks like a huge one. A distance that does not fit an `integer` may therefore mean either.
fn perhaps_wrapped(aig: &mut Aig, amount: &[Edge]) -> Vec<Edge> {
    if amount.len() <= INTEGER_WIDTH {
        return amount.to_vec();
    }
    let wrapped = words::resized(&amount[..INTEGER_WIDTH], amount.len(), true);
    let wraps = aig.add_input();
    words::select(aig, wraps, &wrapped, amount)
}

/// Down by `amount`, which is up if it is negative.
fn shift_either_way(
    aig: &mut Aig,
    word: &[Edge],
    amount: &[Edge],
    is_signed: bool,
    width: usize,
) -> Vec<Edge> {
    let down = words::shift_down(aig, word, amount, Edge::FALSE, width);
    let is_negative = words::sign(amount, is_signed);
    if is_negative == Edge::FALSE {
        return down;
    }
    let distance = words::negated_if(aig, Edge::TRUE, amount);
    let up = words::shift_up(aig, &words::resized(word, width, false), &distance);
    words::select(aig, is_negative, &up, &down)
}
