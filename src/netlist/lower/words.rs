//! Arithmetic on words of edges, lowest bit first. Results have the width of the operands.

use crate::engine::aig::{Aig, Edge};
use crate::verilog::syntax::INTEGER_WIDTH;
use crate::yosys::rtlil::{Bit, Sig};

pub fn constant(value: i64, width: usize) -> Vec<Edge> {
    (0..width)
        .map(|bit| Edge::constant(value >> bit.min(63) & 1 == 1))
        .collect()
}

/// A constant as it stands in RTLIL.
pub fn integer_bits(value: i64) -> Sig {
    (0..INTEGER_WIDTH)
        .map(|bit| Bit::Const(value >> bit & 1 == 1))
        .collect()
}

/// What a word is extended with.
pub fn sign(word: &[Edge], is_signed: bool) -> Edge {
    match word.last() {
        Some(&top) if is_signed => top,
        _ => Edge::FALSE,
    }
}

pub fn resized(word: &[Edge], width: usize, is_signed: bool) -> Vec<Edge> {
    word.iter()
        .copied()
        .chain(std::iter::repeat(sign(word, is_signed)))
        .take(width)
        .collect()
}

pub fn select(aig: &mut Aig, condition: Edge, then: &[Edge], otherwise: &[Edge]) -> Vec<Edge> {
    then.iter()
        .zip(otherwise)
        .map(|(&then, &otherwise)| aig.mux(condition, then, otherwise))
        .collect()
}

/// `word` where it is defined, and any value elsewhere.
pub fn free_unless(aig: &mut Aig, is_defined: Edge, word: &[Edge]) -> Vec<Edge> {
    if is_defined == Edge::TRUE {
        return word.to_vec();
    }
    let free: Vec<Edge> = word.iter().map(|_| aig.add_input()).collect();
    select(aig, is_defined, word, &free)
}

/// For each of the first `count` numbers, whether `index` is that number.
pub fn decode(aig: &mut Aig, index: &[Edge], count: usize) -> Vec<Edge> {
    let mut lines = vec![Edge::TRUE];
    for &bit in index {
        let mut longer = Vec::new();
        for half in [!bit, bit] {
            let room = count - longer.len();
            longer.extend(lines.iter().take(room).map(|&line| aig.and(line, half)));
        }
        lines = longer;
    }
    lines.resize(count, Edge::FALSE);
    lines
}

/// `width` bits that are zero, but for `word` in the part that `index` names.
pub fn spread(aig: &mut Aig, word: &[Edge], index: &[Edge], width: usize) -> Vec<Edge> {
    let mut result = Vec::new();
    for is_named in decode(aig, index, width / word.len().max(1)) {
        result.extend(word.iter().map(|&bit| aig.and(is_named, bit)));
    }
    result
}

pub fn parity(aig: &mut Aig, word: &[Edge]) -> Edge {
    word.iter()
        .fold(Edge::FALSE, |parity, &bit| aig.xor(bit, parity))
}

pub fn add(aig: &mut Aig, a: &[Edge], b: &[Edge], mut carry: Edge) -> Vec<Edge> {
    let full_adder = |(&a, &b): (&Edge, &Edge)| {
        let half = aig.xor(a, b);
        let sum = aig.xor(half, carry);
        carry = aig.majority(a, b, carry);
        sum
    };
    a.iter().zip(b).map(full_adder).collect()
}

pub fn subtract(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Vec<Edge> {
    let inverted: Vec<Edge> = b.iter().map(|&bit| !bit).collect();
    add(aig, a, &inverted, Edge::TRUE)
}

pub fn negated_if(aig: &mut Aig, condition: Edge, word: &[Edge]) -> Vec<Edge> {
    let negated = subtract(aig, &constant(0, word.len()), word);
    select(aig, condition, &negated, word)
}

pub fn less(aig: &mut Aig, a: &[Edge], b: &[Edge], is_signed: bool) -> Edge {
    let below = aig.less(a, b);
    let signs_differ = aig.xor(sign(a, is_signed), sign(b, is_signed));
    aig.xor(signs_differ, below)
}

/// How many bits tell `count` things apart.
pub fn index_width(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

/// Whether an unsigned word is less than `bound`.
pub fn is_below(aig: &mut Aig, word: &[Edge], bound: usize) -> Edge {
    let width = word.len().max(index_width(bound + 1));
    aig.less(&resized(word, width, false), &constant(bound as i64, width))
}

pub fn multiply(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Vec<Edge> {
    let mut product = constant(0, a.len());
    for (shift, &factor) in b.iter().enumerate() {
        if factor == Edge::FALSE {
            continue;
        }
        let row: Vec<Edge> = a[..a.len() - shift]
            .iter()
            .map(|&bit| aig.and(bit, factor))
            .collect();
        let sum = add(aig, &product[shift..], &row, Edge::FALSE);
        product.splice(shift.., sum);
    }
    product
}

/// The quotient, rounded towards zero, and the remainder.
pub fn divide(aig: &mut Aig, a: &[Edge], b: &[Edge], is_signed: bool) -> (Vec<Edge>, Vec<Edge>) {
    let width = a.len();
    let a_sign = sign(a, is_signed);
    let b_sign = sign(b, is_signed);
    let dividend = negated_if(aig, a_sign, a);
    let divisor = resized(&negated_if(aig, b_sign, b), width + 1, false);
    let mut quotient = constant(0, width);
    let mut remainder = constant(0, width);
    for bit in (0..width).rev() {
        remainder.insert(0, dividend[bit]);
        quotient[bit] = !aig.less(&remainder, &divisor);
        let reduced = subtract(aig, &remainder, &divisor);
        remainder = select(aig, quotient[bit], &reduced[..width], &remainder);
    }
    let signs_differ = aig.xor(a_sign, b_sign);
    (
        negated_if(aig, signs_differ, &quotient),
        negated_if(aig, a_sign, &remainder),
    )
}

/// `width` bits of `word` from position `amount` up; `fill` stands beyond its end.
pub fn shift_down(
    aig: &mut Aig,
    word: &[Edge],
    amount: &[Edge],
    fill: Edge,
    width: usize,
) -> Vec<Edge> {
    let mut word = word.to_vec();
    for (stage, &is_shifted) in amount.iter().enumerate().rev() {
        let distance = 1usize << stage.min(32);
        let at = |index: usize| word.get(index).copied().unwrap_or(fill);
        let needed = word.len().min(width + distance - 1);
        word = (0..needed)
            .map(|index| aig.mux(is_shifted, at(index + distance), at(index)))
            .collect();
    }
    word.resize(width, fill);
    word
}

pub fn shift_up(aig: &mut Aig, word: &[Edge], amount: &[Edge]) -> Vec<Edge> {
    let reversed: Vec<Edge> = word.iter().rev().copied().collect();
    shift_down(aig, &reversed, amount, Edge::FALSE, word.len())
        .into_iter()
        .rev()
        .collect()
}
