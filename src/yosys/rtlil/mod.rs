//! RTLIL, the text form of Yosys's elaborated design. Names keep their `\` or `$` prefix.

mod design;
mod line;
mod overlap;
mod parse;
#[cfg(test)]
mod tests;
mod values;

pub use design::*;
pub use parse::{ParseError, parse};
pub use values::{Value, Values};
