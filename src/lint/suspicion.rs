//! What a rule asks, and what it makes of the answers.

use super::Rule;
use super::finding::{Related, Severity};
use super::formula::Formula;

use crate::base::source::Location;
use crate::netlist::map::{BranchId, NameId, Signal, SiteId, WriteKind};

/// Goals that may never be true, and what it means if they are not.
pub struct Inquiry<'a> {
    pub goals: Vec<Formula>,
    pub conclude: Conclude<'a>,
}

/// Takes, for each goal, whether it was proved never to be true.
pub type Conclude<'a> = Box<dyn Fn(&[bool]) -> Vec<Suspicion> + Send + Sync + 'a>;

impl<'a> Inquiry<'a> {
    pub fn new(
        goals: Vec<Formula>,
        conclude: impl Fn(&[bool]) -> Vec<Suspicion> + Send + Sync + 'a,
    ) -> Inquiry<'a> {
        Inquiry {
            goals,
            conclude: Box::new(conclude),
        }
    }

    /// Asks for just the goal of one suspicion.
    pub fn of(suspicion: Suspicion) -> Inquiry<'a> {
        Inquiry::new(vec![suspicion.goal.clone()], move |proved| {
            if proved[0] {
                vec![suspicion.clone()]
            } else {
                Vec::new()
            }
        })
    }
}

/// A proved invariant in the designer's words, before its cause is known.
#[derive(Clone, Debug)]
pub struct Suspicion {
    pub rule: Rule,
    /// What is never true.
    pub goal: Formula,
    pub message: String,
    pub invariant: String,
    /// Other spellings of the invariant, which a version 1 baseline may hold.
    pub aliases: Vec<String>,
    /// What would be if the goal were true, such as "`state` would reach `DONE`".
    pub otherwise: String,
    pub signals: Vec<String>,
    /// Where the source expects otherwise.
    pub evidence: Related,
    /// Further places worth seeing, such as the declaration.
    pub context: Vec<Related>,
    pub notes: Vec<String>,
    pub stake: Stake,
    /// How to find the same thing in another elaboration of the module.
    pub subject: Subject,
    /// What the goal depends on directly, which is where the search for a parameter starts.
    pub names: Vec<NameId>,
    /// The branches that are written to make the goal true.
    pub branches: Vec<BranchId>,
    /// It is about a child, and so a finding only if this module causes it.
    pub is_in_child: bool,
    pub clarity: Clarity,
    /// Set where the rule itself sees the cause, such as a declaration that is too narrow.
    pub known_cause: Option<Related>,
    /// A statement that is odd enough to be shown before whatever blame finds.
    pub oddity: Option<Related>,
    pub approach: Option<Approach>,
    /// Whether it no longer holds once the module's plain faults are mended.
    pub follows_from_fault: bool,
    /// The sites that would react if the goal were true. What they guard follows from this.
    pub dependants: Vec<SiteId>,
}

/// Something bad that may happen.
pub struct Fault {
    /// True in the cycle in which it does.
    pub goal: Formula,
    pub severity: Severity,
    pub message: String,
    /// What should always hold, as a Verilog expression.
    pub property: String,
    /// The finding's own place first.
    pub places: Vec<Related>,
    pub signals: Vec<String>,
}

/// What a suspicion is about, in terms that hold for every elaboration of the module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The suspicion's branches themselves.
    Branches,
    /// A branch of a child, by its place.
    ChildBranch(Location),
    /// The value that the source names at these places, whatever number it is.
    Value(Vec<Location>),
    /// Some bits of the suspicion's first signal, with the values that they keep.
    Bits(Vec<(usize, bool)>),
    /// Some words of a memory, of which one is its last.
    LastWords {
        memory: String,
        words: Vec<String>,
        /// Whether words that do change lie between them.
        has_holes: bool,
    },
    Check(Location),
    /// The goal itself, over the signals of the same names. Only the cause's own condition can excuse it.
    Data,
}

/// What it costs the design that the goal is never true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stake {
    /// The designer asked for it: a hint.
    Intended,
    /// Some code is idle, but nothing goes with it: information.
    Harmless,
    /// A value, a named state, a flag, a word or an operation is lost: a warning.
    Loss,
    /// A loss that is a fault with these parameters, although others may hide it.
    LossHere,
}

/// No override can widen a register, so the test for a truncation runs up to it and takes one more step.
#[derive(Clone, Debug)]
pub enum Approach {
    /// The step in which this branch is taken.
    Taking(Formula),
    /// Once more the step that led to this state.
    Repeating(Formula),
}

/// Which of several symptoms of one cause says the most to the designer; the first says the most.
/// A cause that a rule sees in the source comes late, as users' waivers name the rule of its symptom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clarity {
    Cover,
    NamedValue,
    Trap,
    Register,
    Number,
    Output,
    Branch,
}

pub fn related(location: &Location, message: impl Into<String>) -> Related {
    Related {
        location: location.clone(),
        message: message.into(),
    }
}

pub fn declared(signal: &Signal) -> Related {
    related(&signal.declaration, "declared here")
}

impl Suspicion {
    /// A loss that is about no signal yet.
    pub fn new(
        rule: Rule,
        goal: Formula,
        message: String,
        invariant: String,
        evidence: Related,
    ) -> Suspicion {
        Suspicion {
            rule,
            goal,
            message,
            invariant,
            aliases: Vec::new(),
            otherwise: "it would happen".into(),
            signals: Vec::new(),
            evidence,
            context: Vec::new(),
            notes: Vec::new(),
            stake: Stake::Loss,
            subject: Subject::Data,
            names: Vec::new(),
            branches: Vec::new(),
            is_in_child: false,
            clarity: Clarity::Register,
            known_cause: None,
            oddity: None,
            approach: None,
            follows_from_fault: false,
            dependants: Vec::new(),
        }
    }

    /// Whether it stays a loss although another configuration lacks it.
    pub fn is_fault_here(&self) -> bool {
        self.stake == Stake::LossHere || self.stake == Stake::Loss && self.subject == Subject::Data
    }

    pub fn about(mut self, signal: &Signal) -> Suspicion {
        self.signals.push(signal.name.clone());
        self.names.extend(signal.declared_as);
        self.names.extend(&signal.sources);
        self.context.push(declared(signal));
        for write in &signal.writes {
            if let WriteKind::Folded { text, operands } = &write.kind
                && operands.is_empty()
            {
                self.oddity = Some(related(
                    &write.location,
                    format!("`{text}` is always the same number"),
                ));
            }
        }
        self
    }
}
