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

/// What the report must say of it.
pub fn note(map: &SourceMap) -> Option<String> {
    let left_out = &map.storage.left_out;
    let nearest = left_out.iter().min_by_key(|it| it.matches('.').count())?;
    let subject = match left_out.len() - 1 {
        0 => format!("`{nearest}` was a black box"),
        others => format!("`{nearest}` and {others} more were black boxes"),
    };
    Some(format!(
        "the hierarchy is very large, so {subject} in this check; a higher `--effort` takes in more"
    ))
}

pub fn faults(context: &Context, whole: Option<Whole>) -> Vec<Finding> {
    let found = fault::findings(context);
    // An undriven wire may reach an output only through what is left out.
    if is_whole(context.map) || found.is_empty() && !undriven_signal::may_apply(context) {
        return found;
    }
    let Some(netlist) = whole.and_then(|lower| lower(Revision::Checked)) else {
        context.count_undecided(found.len().max(1));
        return Vec::new();
    };
    let mut whole = context.of_another(&netlist);
    whole.elaborator = context.elaborator;
    let found = fault::findings(&whole);
    context.count_undecided(whole.undecided());
    found
}
