//! The way to other elaborations of a module. The lint itself does no I/O.

use crate::netlist::Netlist;

/// Parameters, each with a Verilog value.
pub type Values = [(String, String)];

/// An elaboration is `None` if Yosys refuses it.
pub trait Elaborator: Sync {
    fn with_parameters(&self, values: &Values) -> Option<Netlist>;
    /// The macros that decide whether some code that names this signal is compiled.
    fn macros_around(&self, signal: &str) -> Vec<String>;
    /// The module with a macro defined that was not, or the other way round. Also `None` if that changes nothing.
    fn with_macro_flipped(&self, name: &str, values: &Values) -> Option<Netlist>;
    /// Whether no other module of the project instantiates this child.
    fn is_only_parent_of(&self, child: &str) -> bool;
}
