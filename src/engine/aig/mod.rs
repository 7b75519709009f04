//! And-inverter graphs: read, write, build, copy, unroll, simulate and encode.

mod aiger;
mod constants;
mod copy;
mod encode;
mod gates;
mod graph;
mod images;
mod justify;
mod leap;
mod program;
mod readers;
mod shortcut;
mod simulate;
mod steady;
mod stimulus;
mod unroll;
mod waves;

pub use aiger::{
    AigerError, AigerFile, MAX_AIGER_BYTES, Symbols, is_aiger, read, write_ascii, write_binary,
};
pub use constants::Constants;
pub use copy::{Cone, Copier};
pub use encode::Encoder;
pub use graph::{Aig, Edge, Node};
pub use justify::{ClauseId, Justifier};
pub use leap::Leap;
pub use readers::Readers;
pub use shortcut::Shortcut;
pub use simulate::{LANES, Simulator, Trace, every_lane, merge_lanes};
pub use steady::SteadyRun;
pub use stimulus::{Manner, Stimulus};
pub use unroll::{Start, Unroller};
pub use waves::Waves;
