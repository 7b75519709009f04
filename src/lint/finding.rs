//! What the lint says about one module. These types are the JSON report, so fields are only added.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Rule;
use crate::base::source::Location;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub rule: Rule,
    pub severity: Severity,
    pub module: String,
    pub message: String,
    /// What was proved, as a Verilog expression that is valid inside the module. It holds no
    /// line number, so it also identifies the finding after the code has moved.
    pub invariant: String,
    /// What identifies the finding across edits. The driver fills it in.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub identity: String,
    /// Other invariants that this finding covers, or other spellings of its own. A version 1
    /// baseline may hold any of them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// Whether it is a fault even if other parameters avoid it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_fault_here: bool,
    /// Whether it rests on a run instead of a proof. Its `invariant` is then what should hold, and
    /// `test` a run of the design as written that breaks this in the last cycle.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shows_fault: bool,
    pub signals: Vec<String>,
    /// The likeliest cause.
    pub location: Location,
    /// What to say at `location`.
    #[serde(default)]
    pub label: String,
    /// The other causes, likeliest first, then the symptoms and the declaration.
    pub related: Vec<Related>,
    #[serde(default)]
    pub notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<Test>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Warning,
    /// Shown, but no reason to fail.
    Information,
    /// An invariant that was probably intended.
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Related {
    #[serde(flatten)]
    pub location: Location,
    pub message: String,
}

/// The bug-exposing test: inputs under which a design without the cause breaks the invariant in
/// the last cycle. For `lost-state` that design is the base revision.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Test {
    pub clocks: Vec<TestClock>,
    pub signals: Vec<TestSignal>,
    /// How many cycles at the start only apply the reset.
    pub reset_cycles: usize,
    /// The cycles in which the cause was overridden.
    pub overridden: Vec<usize>,
    /// The parameters that the module was checked with, as Verilog constants.
    pub parameters: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestClock {
    /// The input port.
    pub name: String,
    pub rising: bool,
    /// For each cycle, whether it ends with an active edge of this clock.
    pub ticks: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestSignal {
    /// A Verilog expression inside the module; for an input, the port's name.
    pub name: String,
    pub is_input: bool,
    /// For each cycle, binary digits with the highest first.
    pub values: Vec<String>,
    /// For each cycle, the value in the design as written, where that differs from `values`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub actual: Option<Vec<String>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModuleSummary {
    pub name: String,
    pub status: Status,
    /// Candidates that were neither proved nor refuted.
    pub undecided: usize,
    pub assumptions: Vec<String>,
    /// Why the module is `partial` or `failed`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The place of the fault behind `reason`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// The ports that were taken for resets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resets: Vec<ResetPort>,
    /// The children that became black boxes, as they are missing or broken.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unread_children: Vec<UnreadChild>,
    /// The instances that became black boxes, as the hierarchy is very large.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out_instances: Vec<String>,
    /// Whether it was checked with values in place of defaults that are placeholders.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_guessed_parameters: bool,
    /// What the text report must say of how the module was checked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ResetPort {
    pub name: String,
    pub is_active_high: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct UnreadChild {
    pub name: String,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    Complete,
    Partial,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ModuleReport {
    pub summary: ModuleSummary,
    pub findings: Vec<Finding>,
    /// The names of the module's own registers, with this set of parameters. Empty once variants are merged.
    pub registers: BTreeSet<String>,
}
