//! The bits of signals and constants.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bit {
    Const(bool),
    /// `x` or `z`.
    Unknown,
    /// The `?` of a `casez` label.
    Wildcard,
    /// The bits of all wires of a module are numbered in one sequence.
    Wire(u32),
}

/// Lowest bit first.
pub type Sig = Vec<Bit>;

/// The value of a constant that fits 64 bits.
pub fn number(bits: &[Bit]) -> Option<u64> {
    bits.iter().rev().try_fold(0u64, |high, bit| match bit {
        Bit::Const(value) => Some(high.checked_mul(2)? + u64::from(*value)),
        _ => None,
    })
}

/// The bits of a string, whose last character is the lowest.
pub fn bits_of_text(text: &[u8]) -> Sig {
    let byte_bits = |&byte: &u8| (0..8).map(move |bit| Bit::Const(byte >> bit & 1 == 1));
    text.iter().rev().flat_map(byte_bits).collect()
}
