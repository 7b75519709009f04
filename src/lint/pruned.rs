//! A module that is checked with some instances left out, as its hierarchy is very large.
//!
//! Their outputs can do anything, so a proof holds in the whole design too. A run may not, and is sought again there.

use super::context::Context;
use super::fault;
use super::finding::Finding;
use super::rules::undriven_signal;
use crate::netlist::Netlist;
use crate::netlist::map::SourceMap;

#[derive(Clone, Copy)]
pub enum Revision {
    Checked,
    Base,
}

/// Lowers the module with nothing left out. `None` if that is too large.
pub type Whole<'a> = &'a (dyn Fn(Revision) -> Option<Netlist> + Sync);

pub fn is_whole(map: &SourceMap) -> bool {
    map.storage.left_out.is_empty()
}

pub fn faults(context: &Context, whole: Option<Whole>) -> Vec<Finding> {
    // An undriven wire may reach an output only through what is left out.
    let needs_whole = !is_whole(context.map) && undriven_signal::may_apply(context);
    let mut outcome = fault::Outcome::default();
    if !needs_whole {
        outcome = fault::seek(context);
    }
    if needs_whole || !is_whole(context.map) && !outcome.findings.is_empty() {
        let unconfirmed = fault::Outcome {
            findings: Vec::new(),
            undecided: outcome.undecided + outcome.findings.len().max(1),
        };
        outcome = faults_in_whole(context, whole).unwrap_or(unconfirmed);
    }
    context.count_undecided(outcome.undecided);
    outcome.findings
}

fn faults_in_whole(context: &Context, whole: Option<Whole>) -> Option<fault::Outcome> {
    let netlist = whole?(Revision::Checked)?;
    let mut whole = context.of_another(&netlist);
    whole.elaborator = context.elaborator;
    let mut outcome = fault::seek(&whole);
    outcome.undecided += whole.undecided();
    Some(outcome)
}
