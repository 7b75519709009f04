//! The pieces of source whose result the circuit lets the lint override.

use serde::{Deserialize, Serialize};

use super::{NameId, Probe};
use crate::base::ids::define_id;
use crate::base::source::Location;

define_id!(SiteId for Site);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    pub kind: SiteKind,
    pub location: Location,
    pub is_own: bool,
    /// Whether another configuration could give it another result.
    pub is_optional: bool,
    /// What makes it optional.
    #[serde(default)]
    pub setting: Setting,
    /// What a condition is before it is overridden.
    pub value: Option<Probe>,
    /// Inputs that make a condition false.
    pub suppress: Vec<Probe>,
    /// Inputs that make a condition true, or flip the bits of a value.
    pub force: Vec<Probe>,
    /// For a child's output, the bit that each of `force` flips.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flipped: Vec<Probe>,
    /// For a child's output: whether it has one bit, of which `text` is the name.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_flag: bool,
    /// For a condition: whether it is the one under which an assignment writes to a memory. It then has no `text`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_write: bool,
    /// The condition, the operator or the assignment, as written.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub text: String,
    /// What must all hold for a condition to be true.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub terms: Vec<Term>,
    /// What its statement names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<NameId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SiteKind {
    /// The bits that a declaration lacks, where it is widened with zeros.
    Narrow,
    /// The choice of an `if`, a case item or a `?:`.
    Condition,
    /// A one-bit operator.
    Term,
    /// A wider operator.
    Operator,
    /// A tied-off wire, or a signal that another configuration would assign otherwise.
    Configuration,
    /// An assignment that gives a flag the value which it has by default.
    Repetition,
    /// An output of a child.
    Boundary,
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Setting {
    /// A signal is tied to a constant.
    #[default]
    TieOff,
    /// A number or a local parameter switches code on or off.
    Literal,
    /// A parameter does, which an instance can set.
    Parameter,
}

/// A named bit or a test, with the value that a condition needs of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Term {
    pub text: String,
    pub is_name: bool,
    pub probe: Probe,
    pub value: bool,
}

impl Site {
    pub fn overrides(&self) -> impl Iterator<Item = Probe> {
        self.suppress.iter().chain(&self.force).copied()
    }
}
