//! The edits that are made only after `read_slang` has failed without them.

use super::items::Item;
use super::signals::Signals;
use super::{assigned_nets, disables, empty_selects, leaked_names, retries, scattered_resets};
use crate::verilog::preprocess::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rewrite {
    /// For a replication that may be empty.
    PaddedReplications,
    /// For a net that a procedure assigns.
    AssignedNets,
    /// For a select that may have no bits, or bounds in the wrong order.
    EmptySelects,
    /// For a `const` variable outside any module.
    SharedConstants,
    /// For a member of an enum whose value has another width.
    UnsizedMembers,
    /// For a variable of a function outside any module.
    AutomaticFunctions,
    /// For a signal of a generate block that is used outside it, or a name that is used before its import.
    LeakedNames,
    /// For a `disable` statement.
    Disables,
    /// For a call that only logs or checks parameters, and passes a string.
    Messages,
    /// For a `return` with no value, in a function that has one.
    BareReturns,
    /// For an asynchronous reset that a block tests in a loop, or more than once.
    ScatteredResets,
}

impl Rewrite {
    pub(super) const ALL: [Rewrite; 11] = [
        Rewrite::PaddedReplications,
        Rewrite::AssignedNets,
        Rewrite::EmptySelects,
        Rewrite::SharedConstants,
        Rewrite::UnsizedMembers,
        Rewrite::AutomaticFunctions,
        Rewrite::LeakedNames,
        Rewrite::Disables,
        Rewrite::Messages,
        Rewrite::BareReturns,
        Rewrite::ScatteredResets,
    ];

    pub(super) fn edits(self, root: Item, signals: &Signals) -> Vec<Edit> {
        match self {
            Rewrite::PaddedReplications => retries::padded_replications(root),
            Rewrite::AssignedNets => assigned_nets::edits(root, signals),
            Rewrite::ScatteredResets => scattered_resets::edits(root),
            Rewrite::Disables => disables::edits(root),
            Rewrite::Messages => retries::without_messages(root, signals),
            Rewrite::BareReturns => retries::returns_with_values(root),
            Rewrite::EmptySelects => empty_selects::edits(root, signals),
            Rewrite::SharedConstants => retries::shared_constants(root),
            Rewrite::UnsizedMembers => retries::unsized_members(root),
            Rewrite::AutomaticFunctions => retries::automatic_functions(root),
            Rewrite::LeakedNames => [
                leaked_names::edits(root, signals),
                retries::early_imports(root),
            ]
            .concat(),
        }
    }

    /// What the report must say of it, if it can change the meaning of the module.
    pub fn assumption(self, module: &str) -> Option<String> {
        match self {
            Rewrite::AutomaticFunctions => Some(
                "the functions of packages and files are taken as `automatic`: they keep nothing from one call to the next".into()
            ),
            Rewrite::EmptySelects => Some(format!(
                "a select of no bits in `{module}` is taken to be switched off by the parameters; if it is not, it has one bit"
            )),
            Rewrite::PaddedReplications
            | Rewrite::AssignedNets
            | Rewrite::SharedConstants
            | Rewrite::UnsizedMembers
            | Rewrite::LeakedNames
            | Rewrite::Messages
            | Rewrite::BareReturns
            | Rewrite::ScatteredResets
            | Rewrite::Disables => None,
        }
    }
}
