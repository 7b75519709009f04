//! RTLIL, the text form of Yosys's elaborated design. Names keep their `\` or `$` prefix.

mod bits;
mod design;
mod line;
mod overlap;
mod parse;
#[cfg(test)]
mod tests;
mod values;

pub use bits::{Bit, Sig, bits_of_text, number};
pub use design::*;
pub use parse::{ParseError, parse};
pub use values::{Value, Values};
