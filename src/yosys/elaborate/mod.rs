//! From modules to RTLIL.
//!
//! Each root, with all that is below it, has a Yosys process of its own. A module that its parents
//! give parameters to is taken from their netlists, and is a root only if it is in none of them.
//!
//! | file | job |
//! | --- | --- |
//! | `schedule` | the order of the roots, and when a module's result is complete |
//! | `root`, `attempt`, `placeholders`, `trial` | the attempts at one root, until one works |
//! | `plan`, `stage`, `wrapper`, `boxes`, `probes`, `modports`, `methods`, `holds` | what one attempt gives to Yosys |
//! | `runner`, `diagnose`, `amend`, `fills`, `contents`, `distrust` | one run, and its faults or its netlist |
//! | `ahead` | reading that fills the wait for Yosys |
//! | `hierarchy`, `collect`, `describe` | from a netlist to the variants of each module in it |

mod ahead;
mod amend;
mod attempt;
mod boxes;
mod collect;
mod contents;
mod describe;
mod diagnose;
mod distrust;
mod fills;
mod hierarchy;
mod holds;
mod methods;
mod modports;
mod placeholders;
mod plan;
mod probes;
mod results;
mod reword;
mod root;
mod runner;
mod schedule;
mod stage;
mod trial;
mod wrapper;

pub use ahead::prepare;
pub use results::{ElaborateError, Elaborated, Variant};
pub use schedule::{elaborate, elaborate_each};
pub use trial::Trials;
