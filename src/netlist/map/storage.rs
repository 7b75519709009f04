//! What the model needs to know of clocks, resets and storage.

use serde::{Deserialize, Serialize};

use super::Probe;
use crate::base::source::Location;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StorageMap {
    pub clocks: Vec<Clock>,
    /// The state of each level-sensitive latch bit.
    pub level_latches: Vec<Probe>,
    /// Whether storage can change between clock edges, other than by a reset port.
    pub is_asynchronous: bool,
    /// The conditions of asynchronous resets.
    pub async_resets: Vec<Probe>,
    /// The latches that the source gives an initial value.
    pub initialised: Vec<Probe>,
    /// The inputs that stand for an `x`.
    pub unknowns: Vec<Probe>,
    /// The gates that put out a wide product of two variables.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<Probe>,
    /// The named wires that the circuit reads, and that neither logic nor a black box drives.
    pub undriven: Vec<Undriven>,
    /// Whether something that the circuit leaves out may read its signals.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_black_boxes: bool,
    /// The instances that are black boxes only because the hierarchy is so large.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clock {
    pub name: String,
    pub is_rising: bool,
    /// An input: whether the domain steps in this cycle.
    pub step: Probe,
    /// The clock's signal, if it does not come straight from a port. A reset may stop such a clock.
    #[serde(default)]
    pub derived: Option<Probe>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Undriven {
    /// With its path, if it is in a child.
    pub name: String,
    pub location: Location,
    /// Declared by the module itself, rather than by a child.
    pub is_own: bool,
    pub width: usize,
    /// The undriven bits that are read: the position in the wire, and the input that stands for it.
    pub bits: Vec<(usize, Probe)>,
    /// Whether it is a variable whose declaration gives it the value of a signal, which holds only at time 0.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_set_once: bool,
    /// Whether it has assignments, all in code that the parameters leave out. `location` is then the first.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_switched_off: bool,
    /// An instance that it is connected to, if the parameters leave out all such.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub idle_connection: Option<Location>,
    /// For an input of a child of the module: the instance that leaves it open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub left_open_by: Option<Location>,
    /// A net with nearly its name, which is never declared and is named just once.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub misspelling: Option<(String, Location)>,
}

impl StorageMap {
    /// The probes that must name inputs of the circuit.
    pub fn inputs(&self) -> impl Iterator<Item = &Probe> {
        let undriven = self.undriven.iter().flat_map(|wire| &wire.bits);
        self.unknowns
            .iter()
            .chain(undriven.map(|(_, probe)| probe))
            .chain(self.clocks.iter().map(|clock| &clock.step))
    }

    /// The other probes.
    pub fn outputs(&self) -> impl Iterator<Item = &Probe> {
        self.level_latches
            .iter()
            .chain(&self.async_resets)
            .chain(&self.initialised)
            .chain(&self.products)
            .chain(self.clocks.iter().flat_map(|clock| &clock.derived))
    }
}
