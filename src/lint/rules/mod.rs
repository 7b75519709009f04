//! The rules, one file each. A rule says what to ask, and how to word the answer.

mod broken_handshake;
mod coupled_registers;
mod cut_value;
mod dead_branch;
mod dead_in_parent;
mod held_in_reset;
mod index_out_of_range;
pub mod invariant;
pub mod lost_state;
mod queue_overrun;
mod stuck_register;
mod survives_reset;
mod trap;
pub(super) mod undriven_signal;
mod unreachable_cover;
mod unreachable_state;
mod unreachable_value;

use serde::{Deserialize, Serialize};

use super::context::Context;
use super::environment::Environment;
use super::suspicion::{Fault, Inquiry, Suspicion};

/// What a rule's file exports as `RULE`.
pub struct Definition {
    pub name: &'static str,
    /// Markdown: what the rule finds in one sentence, then why, an example, and what it leaves alone.
    pub doc: &'static str,
    /// What may never happen. Proof, intent, blame and the test come for free.
    pub invariants: Option<Inquire>,
    /// What must not happen. The search for a run, and its replay, come for free.
    pub faults: Option<fn(&Context) -> Vec<Fault>>,
    /// What the module's inputs promise in the runs that count as its faults. Without it, they are free.
    pub environment: Option<fn(&Context) -> Environment>,
    /// What the rule has proved by its own calls of the prover. It runs beside the other rules' proofs, and in no preview.
    pub own_proofs: Option<fn(&Context) -> Vec<Suspicion>>,
}

type Inquire = for<'a> fn(&'a Context) -> Vec<Inquiry<'a>>;

impl Definition {
    /// A rule that asks nothing by itself.
    const fn new(name: &'static str, doc: &'static str) -> Definition {
        Definition {
            name,
            doc,
            invariants: None,
            faults: None,
            environment: None,
            own_proofs: None,
        }
    }
}

/// A variant is stored as its rule's name, so `Variant` must be `name` in camel case.
macro_rules! registry {
    ($($variant:ident => $file:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Rule {
            $($variant,)*
        }

        impl Rule {
            pub const ALL: [Rule; [$(Rule::$variant),*].len()] = [$(Rule::$variant),*];

            pub(super) fn definition(self) -> &'static Definition {
                match self {
                    $(Rule::$variant => &$file::RULE,)*
                }
            }
        }
    };
}

registry! {
    UnreachableValue => unreachable_value,
    CoupledRegisters => coupled_registers,
    UnreachableState => unreachable_state,
    StuckRegister => stuck_register,
    DeadBranch => dead_branch,
    DeadInParent => dead_in_parent,
    UnreachableCover => unreachable_cover,
    CutValue => cut_value,
    Trap => trap,
    IndexOutOfRange => index_out_of_range,
    UndrivenSignal => undriven_signal,
    BrokenHandshake => broken_handshake,
    SurvivesReset => survives_reset,
    HeldInReset => held_in_reset,
    QueueOverrun => queue_overrun,
    LostState => lost_state,
    Invariant => invariant,
}

impl Rule {
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// Markdown: what the rule finds in one sentence, then why, an example, and what it leaves alone.
    pub fn doc(self) -> &'static str {
        self.definition().doc
    }

    pub fn from_name(name: &str) -> Option<Rule> {
        Rule::ALL.into_iter().find(|rule| rule.name() == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_stored_under_its_name() {
        for rule in Rule::ALL {
            assert_eq!(serde_json::to_value(rule).unwrap(), rule.name());
        }
    }
}
