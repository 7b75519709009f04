//! A preprocessed file, cut into the units that Yosys can be given one by one: so that a fault in
//! one module costs only that module.
//!
//! Only the cutting, and the mending of a few spellings, work on tokens. All else that is known of
//! a unit comes from its syntax tree. Where the grammar cannot read some of the text, the rest of
//! the tree is used, and Yosys has the last word.

mod assertions;
mod cut;
pub mod dangling_else;
mod debug_variables;
mod declarations;
mod dialect;
mod drivers;
mod facts;
mod instances;
mod parsed;
mod reading;
mod simulation;
mod test_bench;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;

use rayon::prelude::*;

use cut::Piece;
pub use facts::Facts;

pub use super::lexer::plain;
use super::preprocess::{Fault, Listing, Preprocessed};
use crate::base::files::has_extension;
use crate::base::source::{Location, SourceFile};
use crate::base::{Problem, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnitKind {
    Module,
    Interface,
    Package,
    /// Declarations outside any of the others, which the rest of the file sees.
    Loose,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    pub name: String,
    /// Of the name.
    pub location: Location,
    /// From its first token to its last.
    pub extent: Location,
    /// Without what only a simulator can run.
    pub listing: Listing,
    pub facts: Facts,
    /// Why no Yosys could read it.
    pub fault: Option<Problem>,
    /// What marks it as written for simulation.
    pub simulation_only: Option<String>,
    /// The assertions, assumptions and covers that were left out.
    pub left_out: Vec<Location>,
    /// The random numbers in initial values and in functions, where a front end may fix them.
    pub fixed_draws: Vec<Location>,
    /// Whether `` `default_nettype none `` holds for it. The listing has no directives.
    pub forbids_implicit_nets: bool,
    pub macro_regions: Vec<MacroRegion>,
}

/// The text from an `` `ifdef ``, `` `ifndef `` or `` `elsif `` to its `` `endif ``: all that the
/// test switches on or off.
#[derive(Clone, Debug)]
pub struct MacroRegion {
    pub macro_name: String,
    /// Whether the macro was defined at the test.
    pub is_defined: bool,
    /// Those of every branch, active or not.
    pub identifiers: BTreeSet<String>,
}

/// The units of a file, and the fault in it, if any, that lies outside them all.
pub fn split(file: &Preprocessed, texts: &[SourceFile]) -> (Vec<Unit>, Option<Problem>) {
    let problem = |fault: &Fault| {
        let location = texts[fault.span.file].locate(fault.span.start..fault.span.end);
        Problem::new(&fault.message).at(location).help(fault.help)
    };
    let mut faults = file.faults.iter().peekable();
    // A missing header or macro outside a unit may be what any later unit lacks.
    let mut outside = None;
    let mut units = Vec::new();
    let pieces = cut::pieces(&file.listing);
    let read: Vec<Unit> = pieces
        .par_iter()
        .map(|piece| Unit::new(piece, file, texts))
        .collect();
    for (piece, mut unit) in pieces.into_iter().zip(read) {
        let is_empty = unit.listing.text().chars().all(|c| c == ';' || c == '\n');
        if is_empty {
            continue;
        }
        while let Some(fault) = faults.next_if(|fault| fault.offset <= piece.bytes.start) {
            outside = outside.or(Some(fault));
        }
        let is_inside = |fault: &&Fault| {
            fault.offset < piece.bytes.end || (!piece.is_closed && fault.offset == piece.bytes.end)
        };
        let inside = faults.next_if(is_inside);
        while faults.next_if(is_inside).is_some() {}
        if let Some(fault) = outside.or(inside) {
            unit.fault = Some(problem(fault));
        }
        // What follows an undefined macro stands where the name should.
        if let Some(Fault { span, offset, .. }) = inside
            && *offset <= piece.name.start
            && matches!(unit.name.as_str(), "(" | "#" | ";")
        {
            let written = &texts[span.file].text[span.start..span.end];
            unit.name = written.trim_start_matches('`').to_owned();
        }
        // The ports may be in the header or the macro that is missing.
        if inside.is_some_and(|fault| fault.offset < piece.first_semicolon) {
            unit.simulation_only = None;
        }
        units.push(unit);
    }
    if outside.is_some() {
        return (units, None);
    }
    (units, faults.next().map(problem))
}

impl Unit {
    fn new(piece: &Piece, file: &Preprocessed, texts: &[SourceFile]) -> Unit {
        let location = file.listing.locate(piece.name.clone(), texts);
        let mut listing = Listing::default();
        listing.append(&file.listing, piece.bytes.clone());
        let is_system_verilog = has_extension(location.file.as_ref(), &["sv", "svh"]);
        let listing = listing.edited(dialect::edits(listing.text(), is_system_verilog));
        let is_too_deep = piece.depth > limits::BRACKET_DEPTH;
        let reading = if is_too_deep {
            reading::Reading::default()
        } else {
            reading::read(&listing, piece.kind)
        };
        let fault = if !piece.is_closed {
            Some(never_ends(piece.kind))
        } else if is_too_deep {
            let limit = limits::BRACKET_DEPTH;
            let message = format!("brackets and blocks nest deeper than the limit of {limit}");
            Some(Problem::new(message).help("split the expression or the block"))
        } else {
            None
        };
        let name = match piece.kind {
            UnitKind::Loose => "",
            _ => plain(&file.listing.text()[piece.name.clone()]),
        };
        let locate = |bytes| listing.locate(bytes, texts);
        Unit {
            kind: piece.kind,
            name: name.to_owned(),
            extent: extent(&file.listing, &piece.bytes, texts),
            fault: fault.map(|problem| problem.at(location.clone())),
            location,
            simulation_only: if piece.is_closed {
                reading.simulation_only
            } else {
                None
            },
            left_out: reading.left_out.into_iter().map(locate).collect(),
            fixed_draws: reading.fixed_draws.into_iter().map(locate).collect(),
            listing: listing.edited(reading.edits),
            facts: reading.facts,
            forbids_implicit_nets: file.forbids_implicit_nets(piece.bytes.start),
            macro_regions: macro_regions(file, &piece.bytes),
        }
    }
}

fn never_ends(kind: UnitKind) -> Problem {
    let keyword = format!("{kind:?}").to_lowercase();
    Problem::new(format!("this {keyword} never ends")).help(format!("add `end{keyword}`"))
}

/// What ends in another file than it starts in is cut short.
fn extent(listing: &Listing, bytes: &Range<usize>, texts: &[SourceFile]) -> Location {
    let first = listing.span(bytes.clone());
    let last = listing.span(bytes.end - 1..bytes.end);
    let end = if first.file == last.file {
        last.end.max(first.end)
    } else {
        first.end
    };
    texts[first.file].locate(first.start..end)
}

fn macro_regions(file: &Preprocessed, bytes: &Range<usize>) -> Vec<MacroRegion> {
    let first = file
        .regions
        .partition_point(|region| region.offset <= bytes.start);
    let within = file.regions[first..]
        .iter()
        .take_while(|region| region.offset < bytes.end);
    within
        .map(|region| MacroRegion {
            macro_name: region.macro_name.clone(),
            is_defined: region.is_defined,

            identifiers: region.identifiers.clone(),
        })
        .collect()
}
