//! AIGER plus a source map: where every way into the lint meets.
//!
//! The circuit is *instrumented*. Beside the module's ports it has inputs that override a
//! condition or an operator (see [`Site`]); with those at 0 it is the design as written.
//!
//! Maps are stored and sent, so a field is never removed, and a new one has a default.

mod evidence;
mod hazards;
mod signal;
mod site;
mod storage;
mod validate;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::base::source::Location;
use crate::engine::aig::Aig;
pub use evidence::*;
pub use hazards::*;
pub use signal::*;
pub use site::*;
pub use storage::*;

#[derive(Clone, Debug)]
pub struct Netlist {
    pub aig: Aig,
    pub map: SourceMap,
}

/// A position among the circuit's outputs. The map names nodes only this way, so it stays right
/// when the circuit is renumbered or simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Probe(pub u32);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SourceMap {
    pub module: String,
    pub location: Location,
    /// As Verilog constants.
    pub parameters: BTreeMap<String, String>,
    /// Each line of the module without comments and indentation, to tell what an edit changed.
    pub lines: Vec<String>,
    pub signals: Vec<Signal>,
    #[serde(flatten)]
    pub storage: StorageMap,
    pub sites: Vec<Site>,
    pub branches: Vec<Branch>,
    pub child_branches: Vec<ChildBranch>,
    pub mentions: Vec<Mention>,
    pub checks: Vec<Check>,
    pub hazards: Hazards,
    pub names: Vec<Name>,
    /// What the circuit leaves free, in the designer's words.
    pub assumptions: Vec<String>,
}

impl SourceMap {
    pub fn signals(&self) -> impl Iterator<Item = (SignalId, &Signal)> {
        (0..).map(SignalId).zip(&self.signals)
    }

    pub fn sites(&self) -> impl Iterator<Item = (SiteId, &Site)> {
        (0..).map(SiteId).zip(&self.sites)
    }

    pub fn branches(&self) -> impl Iterator<Item = (BranchId, &Branch)> {
        (0..).map(BranchId).zip(&self.branches)
    }

    /// This branch and those around it, innermost first.
    pub fn branches_around(&self, branch: Option<BranchId>) -> impl Iterator<Item = &Branch> {
        self.ids_around(branch).map(|id| &self.branches[id])
    }

    /// The same, by id.
    pub fn ids_around(&self, branch: Option<BranchId>) -> impl Iterator<Item = BranchId> {
        std::iter::successors(branch, |&inner| self.branches[inner].parent)
    }
}
