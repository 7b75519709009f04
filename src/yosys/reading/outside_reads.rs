//! Reads of a signal of another module, such as `u.count`. No front end follows them, so each gets any value.

use std::ops::Range;

use super::edits::{insert, replace};
use super::items::Item;
use super::signals::{Reference, Signals};
use crate::verilog::preprocess::Edit;

/// A literal x alone may be folded away.
const UNKNOWN: &str = "pqe$outside";

/// A read that may be one of another module's signal. Only `read_slang` knows whether it is.
#[derive(Debug)]
pub struct OutsideRead {
    pub bytes: Range<usize>,
    pub name: String,
    /// It puts any value of the same width and sign in the read's place.
    pub edit: Edit,
}

pub fn read(root: Item, signals: &Signals) -> Vec<OutsideRead> {
    let heads = root.heads().filter(|head| !signals.has(head.name()));
    heads.map(Reference::at).filter_map(outside_read).collect()
}

fn outside_read(reference: Reference) -> Option<OutsideRead> {
    let whole = reference.whole;
    let is_written = whole.is(&["variable_lvalue", "net_lvalue"]);
    // A call may write to its arguments.
    let is_call = whole.text().ends_with(')');
    if reference.members().is_empty() || is_written || is_call {
        return None;
    }
    let text = format!("{}\n", whole.text());
    let any = format!("{{$bits({text}){{{UNKNOWN}}}}} ^ {{$bits({text}){{1'bx}}}}");
    // This is folded before the name is followed, and is signed only if the signal is.
    let zero = format!("1'b1 ? 1'sb0 : {text}");
    Some(OutsideRead {
        bytes: whole.bytes(),
        name: whole.squeezed(),
        edit: replace(whole, &format!("($signed({any}) | ({zero}))")),
    })
}

/// What the edits of a unit's outside reads need.
pub fn declaration(root: Item) -> Option<Edit> {
    let header = root
        .first("module_ansi_header")
        .or(root.first("module_nonansi_header"))?;
    Some(insert(header.end(), format!("wire {UNKNOWN} = 1'bx;")))
}
