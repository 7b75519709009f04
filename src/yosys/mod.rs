//! Having Yosys elaborate a project, and reading what it writes.

mod cube;
mod elaborate;
pub mod program;
mod reading;
pub mod rtlil;

pub use elaborate::{
    ElaborateError, Elaborated, Trials, Variant, elaborate, elaborate_each, prepare,
};
pub use program::Yosys;
pub use reading::SET_ONCE;
