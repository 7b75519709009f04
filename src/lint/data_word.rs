//! What is known of a register that is loaded with free data.

use crate::engine::aig::{Aig, Edge};
use crate::netlist::map::{Probe, Signal, SignalId};

/// Narrower fields hold codes, where a gap is a reserved value.
pub const MIN_DATA_WIDTH: usize = 4;
/// A wider vector nearly always holds an array, of which the lowest elements speak for the rest.
const WIDEST_FOCUS: usize = 1_024;

/// The bits of a word in which gaps are looked for.
pub fn focus_of(signal: &Signal) -> &[Probe] {
    &signal.bits[..signal.bits.len().min(WIDEST_FOCUS)]
}

/// Positions in the focus with values that they never have together. The companions follow the focus.
pub type Hole = Vec<(usize, bool)>;

pub struct DataWord {
    pub signal: SignalId,
    /// One cycle from any state.
    pub window: Window,
    pub load: Load,
    /// What it stores, if that has a name.
    pub source: Option<SignalId>,
}

/// A few unrolled cycles that end in one word, or two.
pub struct Window {
    /// Combinational; its outputs are the focus after the last cycle.
    pub aig: Aig,
    /// For each input of `aig`, the circuit's input or latch that it is in some cycle.
    pub leaves: Vec<Edge>,
    /// Further bits after the last cycle, which are no data but may be part of a gap: a flag, or an address.
    pub companions: Vec<Edge>,
}

/// A way to put free data into the focus.
#[derive(Clone)]
pub struct Load {
    /// The positions in the focus that take data, each with the circuit's leaf that it comes from.
    pub field: Vec<(usize, Edge)>,
    /// For each position of the field, the input of the window that is that leaf.
    pub data_inputs: Vec<usize>,
    /// Leaves of the circuit, negated where they are 0, under which the load happens.
    pub witness: Vec<Edge>,
    /// Whether each bit is a plain copy, rather than scrambled on its way in.
    pub is_copy: bool,
}
