//! From a netlist to findings.

mod answer;
pub mod baseline;
mod blame;
mod compose;
mod context;
mod contrast;
mod data;
mod data_word;
mod edits;
mod elaborator;
mod environment;
mod exposing_test;
mod fault;
pub mod finding;
mod focus;
mod formula;
mod intent;
mod lost_transition;
mod onto;
mod rules;
mod run;
mod sensitivity;
mod shapes;
mod shaping;
mod simulation;
mod steer;
mod streams;
mod subject;
mod suspicion;
mod vicinity;
pub mod waivers;
mod words;
mod would_change;

pub use elaborator::{Elaborator, Values};
pub use rules::Rule;
pub use run::{Design, Options, lint};
