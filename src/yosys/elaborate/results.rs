//! What elaboration hands to the layers above.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::base::Problem;
use crate::base::cache::Key;
use crate::base::source::Sources;
use crate::yosys::rtlil::Design;

/// What one Yosys run made. The modules of a hierarchy share it.
#[derive(Debug)]
pub struct Run {
    /// In one form, whichever front end made it. Each named constant is a `localparam` wire, and a
    /// net that the source never declares has the attribute `pqe_implicit`.
    pub design: Design,
    pub sources: Sources,
}

/// A module with one set of parameters.
#[derive(Clone, Debug)]
pub struct Variant {
    pub run: Arc<Run>,
    /// As in the RTLIL text, with its leading `\` or `$`.
    pub rtlil_name: String,
    /// Like a module's key, but an edit to a parent changes it only if it changes the parameters.
    pub key: Key,
}

#[derive(Clone, Debug, Default)]
pub struct Elaborated {
    /// At least one. Empty-bodied modules are among them, marked `blackbox`.
    pub variants: Vec<Variant>,
    /// For the report: how its netlist differs from the source.
    pub assumptions: BTreeSet<String>,
    /// Those of them that the user should act on.
    pub notes: BTreeSet<String>,
    /// The modules below it that are black boxes although nobody asked for that, and why.
    pub unread: BTreeMap<String, String>,
    /// If its parameters may be ones that nobody would use: a note that says so, for each finding.
    pub doubt: Option<String>,
    /// Whether values stand in for defaults that are placeholders.
    pub has_guessed_parameters: bool,
    /// Whether a number stands in for a struct of options. That leaves nearly all of them 0, widths too.
    pub has_guessed_struct: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum ElaborateError {
    #[error("stopped")]
    Stopped,
    /// Yosys cannot run at all.
    #[error(transparent)]
    Yosys(#[from] Problem),
}
