//! What the source shows that the designer expected: branches, values, checks, and what depends on what.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Probe, SignalId, SiteId};
use crate::base::ids::define_id;
use crate::base::source::Location;

define_id!(BranchId for Branch);
define_id!(NameId for Name);

/// One arm of an `if`, a `case` or a `?:` in the module's own source.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Branch {
    pub location: Location,
    #[serde(default)]
    pub form: BranchForm,
    /// Tells apart the branches that have one place, as those in a macro do.
    #[serde(default)]
    pub ordinal: usize,
    /// One for each copy that a loop made.
    pub taken: Vec<Probe>,
    /// For each copy: whether its own condition and those around it hold, whatever earlier arms do.
    #[serde(default)]
    pub wanted: Vec<Probe>,
    pub parent: Option<BranchId>,
    /// A `default`, or the `else` that ends a chain.
    pub is_catch_all: bool,
    /// Whether a number or a local parameter switches its condition.
    pub is_optional: bool,
    /// What the designer would call it, such as `if (full)`.
    pub label: String,
    /// A Verilog expression for "this arm is chosen, if its statement is reached".
    pub condition: String,
    /// The signals that the condition reads.
    pub reads: Vec<String>,
    /// The registers among them.
    #[serde(default)]
    pub tested: Vec<SignalId>,
    /// Whether the condition only compares one signal with a bound.
    #[serde(default)]
    pub is_bound: bool,
    /// What decides whether it is taken, innermost first.
    #[serde(default)]
    pub names: Vec<NameId>,
    /// What the arm assigns, nested arms included.
    pub work: Vec<Work>,
    /// The site that forces this arm.
    pub site: Option<SiteId>,
    /// The sites of the arms that are tried before it, along an `else if` chain too. A labelled case item has none.
    pub earlier: Vec<SiteId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BranchForm {
    #[default]
    If,
    Else,
    CaseItem,
    Default,
    FirstValue,
    SecondValue,
}

/// An arm of a direct child that enters or leaves a named state, or that moves a flag.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChildBranch {
    pub module: String,
    /// Its `taken` has a probe for each instance. It refers to nothing else in the map.
    pub branch: Branch,
    /// What this module gives the child.
    pub names: Vec<NameId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Work {
    pub target: String,
    /// The register that the target is, or is the next value of.
    #[serde(default)]
    pub register: Option<SignalId>,
    /// Set when the target gets one constant.
    pub constant: Option<u64>,
    /// Whether a `?:` chooses the value.
    pub is_chosen: bool,
    /// The target and the value, as written.
    #[serde(default)]
    pub operation: String,
    /// Whether it stands in a branch within this one.
    #[serde(default)]
    pub is_nested: bool,
    /// Whether the module also does just this outside any branch.
    #[serde(default)]
    pub is_default: bool,
    /// Whether it is a constant in place of the very signal that its condition tests, as in `n == 0 ? 1 : n`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_substitute: bool,
}

/// A value that the source expects a signal to take.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mention {
    pub signal: SignalId,
    /// The part of the signal, as positions in its `bits`.
    pub bits: Range<usize>,
    pub relation: Relation,
    /// It may be too wide for the signal.
    pub value: u64,
    /// The constant's name in the source.
    pub name: Option<String>,
    /// Its text, if it is a plain number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub literal: Option<String>,
    pub usage: Usage,
    pub location: Location,
    /// The arm that the value selects, or that assigns it.
    pub branch: Option<BranchId>,
    /// For a comparison: whether that arm needs the value, as `state == RUN && go` does.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_needed: bool,
    /// The site of the comparison or the label.
    pub site: Option<SiteId>,
    /// Whether it lies in a loop or a list, or is only a default or the limit of a clamp.
    pub is_incidental: bool,
    /// What the constant is made of.
    #[serde(default)]
    pub names: Vec<NameId>,
}

impl Mention {
    /// The branch that is written for this value, be it a row of a `case` or an `if`.
    pub fn own_arm(&self) -> Option<BranchId> {
        let is_label = matches!(self.usage, Usage::Decoded(_));
        self.branch.filter(|_| is_label || self.is_needed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Equal,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Usage {
    /// With the result of the comparison.
    Compared(Probe),
    /// With whether the label matches.
    Decoded(Probe),
    Assigned,
    /// The one set bit of the value is read or written, and the signal has no such bit.
    Selected,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    pub kind: CheckKind,
    /// A cover is hit, or an assertion or an assumption fails.
    pub fires: Probe,
    pub location: Location,
    pub is_own: bool,
    pub condition: String,
    pub reads: Vec<String>,
    #[serde(default)]
    pub names: Vec<NameId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CheckKind {
    Assert,
    Assume,
    Cover,
}

/// Something that the module declares or imports.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Name {
    pub text: String,
    pub is_signal: bool,
    /// Whether a statement that is part of this elaboration assigns all of it.
    #[serde(default)]
    pub is_assigned: bool,
    /// Whether it gets all but constants as a whole, with no index.
    #[serde(default)]
    pub is_loaded_whole: bool,
    /// Whether only constants and the counters of loops choose the part of it that is assigned.
    #[serde(default)]
    pub has_fixed_indices: bool,
    /// Those that have a say in it, under any parameters.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<NameId>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parameter: Option<Parameter>,
    /// Values of sizes and modes, under each of which a statement assigns it that is now left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub switches: Vec<(NameId, String)>,
}

/// A parameter that an instance can set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub role: ParameterRole,
    /// Whether it has another value than its default would give it.
    pub is_overridden: bool,
    /// Other values that are worth trying, as Verilog constants, the likeliest to matter first.
    pub alternatives: Vec<String>,
    /// Whether its value is no plain number, as a struct of options is not. Then no other can be tried.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_opaque: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ParameterRole {
    /// A flag or a mask that is 0.
    Off,
    On,
    /// A width, a count or a limit.
    Size,
    /// One of several modes.
    Mode,
}
