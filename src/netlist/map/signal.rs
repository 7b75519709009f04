//! The named signals of the source map.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{BranchId, NameId, Probe, SiteId};
use crate::base::ids::define_id;
use crate::base::source::Location;

define_id!(SignalId for Signal);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signal {
    /// A Verilog expression inside the module, such as `state`, `data[3]` or `u.step`.
    pub name: String,
    pub kind: SignalKind,
    /// Lowest first.
    pub bits: Vec<Probe>,
    /// The index of the lowest bit, and whether indices fall from there, as in `[0:7]`.
    pub lowest_index: i64,
    pub is_ascending: bool,
    pub is_signed: bool,
    /// Declared by the module itself, rather than by a child.
    pub is_own: bool,
    /// How many instances lie between the module and its declaration.
    #[serde(default)]
    pub depth: usize,
    pub is_output: bool,
    /// Whether each bit is only another name for a bit of a register.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shows_register: bool,
    /// Whether some assignment gives it the result of arithmetic.
    pub is_arithmetic: bool,
    /// For a word of a memory or an array, the name of the whole.
    pub memory: Option<String>,
    pub declaration: Location,
    /// The places that assign it, or a variable that it is a copy of.
    pub assignments: Vec<Location>,
    /// What those of them do that the parameters leave in the design.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub writes: Vec<Write>,
    /// Its fields and elements, lowest first. Empty for a plain vector.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<Field>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub declared_as: Option<NameId>,
    /// For a member of an interface, which has no [`Name`](super::Name): those that have a say in it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<NameId>,
    /// Where it lies in what Yosys calls it, if the source calls it otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flat: Option<FlatName>,
    /// For a variable that nothing updates: the next value that is worked out and never stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unstored: Option<Unstored>,
    /// For the word that stands for every word of a large memory: the address that it has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub address: Option<FreeAddress>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SignalKind {
    Input,
    /// Its bits are latches, except for any that nothing drives.
    #[default]
    Register,
    Wire,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    /// What follows the signal's name, such as `.phase` or `[1]`.
    pub suffix: String,
    /// As positions in the signal's `bits`.
    pub bits: Range<usize>,
    pub lowest_index: i64,
    pub is_ascending: bool,
    pub is_signed: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FlatName {
    pub name: String,
    pub offset: usize,
    pub width: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unstored {
    pub name: String,
    pub location: Location,
    /// The site that lets the variable change.
    pub site: Option<SiteId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FreeAddress {
    /// How far it is from the start of `range`, lowest bit first. It starts as any, and stays.
    pub bits: Vec<Probe>,
    pub range: Range<i64>,
}

/// One value that an assignment gives a signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Write {
    pub location: Location,
    pub branch: Option<BranchId>,
    /// `None` if an index decides which bits it writes.
    pub bits: Option<Range<usize>>,
    /// Whether it writes one bit, which a signal picks.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub picks_one_bit: bool,
    /// Whether the value is the very target, as in `q <= q`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_to_itself: bool,
    pub kind: WriteKind,
    /// A later assignment, or a choice among such, that runs whenever this one does, and at other times too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overridden_by: Option<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WriteKind {
    /// With its lowest 64 bits, if they are known.
    Constant(Option<u64>),
    /// Nothing new: the value that it has, an `x`, or a variable whose own writes are listed too.
    Hold,
    /// More than the value that it has.
    Increment,
    /// Less than the value that it has.
    Decrement,
    /// More or less.
    UpOrDown,
    /// Its own bits, moved along.
    Shift,
    /// An expression of signals that elaboration has found to be constant.
    Folded {
        text: String,
        operands: Vec<Probe>,
    },
    Other,
}

impl Field {
    /// The Verilog expression for some of its bits, which are given as positions in the signal.
    pub fn slice(&self, signal: &str, bits: Range<usize>) -> String {
        let within = bits.start - self.bits.start..bits.end - self.bits.start;
        select(
            &format!("{signal}{}", self.suffix),
            self.bits.len(),
            self.lowest_index,
            self.is_ascending,
            within,
        )
    }
}

impl Signal {
    /// The longest assignment, as resets and defaults tend to be short.
    pub fn main_assignment(&self) -> &Location {
        let length = |place: &&Location| {
            (
                place.end_line.saturating_sub(place.line),
                place.end_column.saturating_sub(place.column),
            )
        };
        self.assignments
            .iter()
            .max_by_key(length)
            .unwrap_or(&self.declaration)
    }

    pub fn may_count_up(&self) -> bool {
        self.writes
            .iter()
            .any(|write| matches!(write.kind, WriteKind::Increment | WriteKind::UpOrDown))
    }

    /// Whether it is incremented, and otherwise only given constants.
    pub fn only_counts_up(&self) -> bool {
        let is_allowed = |write: &Write| {
            matches!(
                write.kind,
                WriteKind::Increment | WriteKind::Hold | WriteKind::Constant(_)
            )
        };
        self.may_count_up() && self.writes.iter().all(is_allowed)
    }

    /// How many of its writes give it something new that is no constant.
    pub fn computed_writes(&self) -> usize {
        let is_computed =
            |write: &&Write| !matches!(write.kind, WriteKind::Constant(_) | WriteKind::Hold);
        self.writes.iter().filter(is_computed).count()
    }

    /// The bits of each field; of a plain vector, all its bits.
    pub fn field_bits(&self) -> Vec<Range<usize>> {
        if self.fields.is_empty() {
            std::iter::once(0..self.bits.len()).collect()
        } else {
            self.fields.iter().map(|field| field.bits.clone()).collect()
        }
    }

    /// The Verilog expression for some of its bits, such as `pc[1:0]` or `ctl.phase`.
    pub fn slice(&self, bits: Range<usize>) -> String {
        if self.fields.is_empty() || bits.len() == self.bits.len() {
            return select(
                &self.name,
                self.bits.len(),
                self.lowest_index,
                self.is_ascending,
                bits,
            );
        }
        let mut parts = Vec::new();
        for field in self.fields.iter().rev() {
            let shared = bits.start.max(field.bits.start)..bits.end.min(field.bits.end);
            if !shared.is_empty() {
                parts.push(field.slice(&self.name, shared));
            }
        }
        match &parts[..] {
            [only] => only.clone(),
            _ => format!("{{{}}}", parts.join(", ")),
        }
    }

    /// Whether Verilog takes [`Signal::slice`] of these bits for a signed number.
    pub fn is_signed_slice(&self, bits: &Range<usize>) -> bool {
        let is_signed_field = self
            .fields
            .iter()
            .any(|field| field.is_signed && field.bits == *bits);
        is_signed_field || self.is_signed && bits.len() == self.bits.len()
    }

    /// The same bits by Yosys's name and numbering, which is how version 1 baselines have them.
    pub fn flat_slice(&self, bits: Range<usize>) -> String {
        match &self.flat {
            Some(flat) => select(
                &flat.name,
                flat.width,
                0,
                false,
                flat.offset + bits.start..flat.offset + bits.end,
            ),
            None => select(
                &self.name,
                self.bits.len(),
                self.lowest_index,
                self.is_ascending,
                bits,
            ),
        }
    }
}

fn select(
    name: &str,
    width: usize,
    lowest_index: i64,
    is_ascending: bool,
    bits: Range<usize>,
) -> String {
    let index = |bit: usize| {
        if is_ascending {
            lowest_index - bit as i64
        } else {
            lowest_index + bit as i64
        }
    };
    match bits.len() {
        length if length == width => name.to_owned(),
        1 => format!("{name}[{}]", index(bits.start)),
        _ => format!("{name}[{}:{}]", index(bits.end - 1), index(bits.start)),
    }
}
