//! All that a unit's syntax tree tells.
//!
//! Parsing is by far the slowest part of reading a project, and the editor reads the project again
//! at each change. So the process remembers what it found in each text.

use std::ops::Range;

use super::facts::Facts;
use super::parsed::Parsed;
use super::{
    UnitKind, assertions, dangling_else, debug_variables, drivers, simulation, test_bench,
};
use crate::base::cache::Key;
use crate::base::memo::Memo;
use crate::verilog::preprocess::{Edit, Listing};
use crate::verilog::tree;

static READINGS: Memo<Reading> = Memo::new(20_000);

#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// They take out what only a simulator can run, and settle which `if` an `else` belongs to.
    pub edits: Vec<Edit>,
    /// The keyword of each assertion that the edits take out.
    pub left_out: Vec<Range<usize>>,
    pub fixed_draws: Vec<Range<usize>>,
    pub simulation_only: Option<String>,
    /// Of the text after the edits.
    pub facts: Facts,
}

pub fn read(listing: &Listing, kind: UnitKind) -> Reading {
    let key = Key::of(&(listing.text(), kind));
    READINGS.get_or_make(key, 1, || read_anew(listing, kind))
}

fn read_anew(listing: &Listing, kind: UnitKind) -> Reading {
    let tree = tree::parse(listing.text());
    let parsed = Parsed::new(listing.text(), &tree);
    let (mut edits, left_out) = assertions::edits(&parsed);
    let (without_simulation, fixed_draws) = simulation::edits(&parsed);
    edits.extend(without_simulation);
    if kind == UnitKind::Interface {
        edits.extend(drivers::edits(&parsed));
    }
    if matches!(kind, UnitKind::Module | UnitKind::Interface) {
        edits.splice(0..0, debug_variables::edits(&parsed, &edits));
    }
    edits.splice(0..0, dangling_else::edits(&parsed, &edits));
    let facts = if edits.is_empty() {
        Facts::of(&parsed, kind)
    } else {
        let edited = listing.edited(edits.clone());
        Facts::of(
            &Parsed::new(edited.text(), &tree::parse(edited.text())),
            kind,
        )
    };
    let simulation_only = match kind {
        UnitKind::Module => test_bench::sign_of(&parsed, &facts),
        _ => None,
    };
    Reading {
        edits,
        left_out,
        fixed_draws,
        simulation_only,
        facts,
    }
}
