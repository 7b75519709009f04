//! A value that a register takes, and the assignments that are meant to end it.

use std::ops::Range;

use crate::base::source::Location;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Subject, Suspicion, related};
use crate::lint::{Rule, words};
use crate::netlist::map::{BranchId, Signal};

pub struct Stay<'a> {
    pub signal: &'a Signal,
    pub bits: Range<usize>,
    pub value: u64,
    /// What the source calls the value.
    pub name: Option<&'a str>,
    pub exits: Vec<Exit<'a>>,
}

pub struct Exit<'a> {
    pub location: &'a Location,
    pub branch: Option<BranchId>,
}

impl Stay<'_> {
    pub fn is_there(&self) -> Formula {
        Formula::equals(&self.signal.bits[self.bits.clone()], self.value)
    }

    pub fn leaves(&self, context: &Context) -> Formula {
        Formula::All(vec![
            self.is_there(),
            context.outside_reset(),
            Formula::Next(Box::new(self.is_there())).negated(),
        ])
    }

    pub fn is_entered(&self, context: &Context) -> bool {
        matches!(verdict(context, &self.is_there()), Verdict::Refuted(_))
    }

    pub fn is_never_left(&self, context: &Context) -> bool {
        matches!(verdict(context, &self.leaves(context)), Verdict::Proved(_))
    }

    pub fn suspicion(&self, context: &Context) -> Suspicion {
        let slice = self.signal.slice(self.bits.clone());
        let is_signed = self.signal.is_signed_slice(&self.bits);
        let number = words::number_as(self.value, self.bits.len(), is_signed);
        let value = self.name.unwrap_or(&number);
        let spoken = self.name.map_or(number.clone(), words::quoted);
        let branches: Vec<BranchId> = self.exits.iter().filter_map(|exit| exit.branch).collect();
        let evidence = related(self.exits[0].location, "this is the way out");
        // An exit that is taken and then overridden has no condition that never holds.
        let is_dead = |&exit: &BranchId| {
            context.is_proved(&Formula::any_of(&context.map.branches[exit].taken))
        };
        let invariant = match branches.iter().find(|exit| is_dead(exit)) {
            Some(&exit) => words::is_not_taken(context.map, exit),
            None => {
                format!("!({slice} == {value} && $past({slice} == {value}) && $changed({slice}))")
            }
        };
        let is_flag = self.name.is_none() && self.bits.len() == 1;
        let (message, otherwise) = if is_flag {
            let message = format!("once `{slice}` is {number}, it stays {number}");
            (message, format!("`{slice}` would change again"))
        } else {
            let message = format!("`{slice}` can never leave {spoken}");
            (message, format!("`{slice}` would leave {spoken}"))
        };
        let suspicion = Suspicion {
            otherwise,
            subject: Subject::Branches,
            names: branches
                .iter()
                .flat_map(|&exit| context.map.branches[exit].names.clone())
                .collect(),
            branches,
            clarity: if is_flag {
                Clarity::Register
            } else {
                Clarity::Trap
            },
            ..Suspicion::new(
                Rule::Trap,
                self.leaves(context),
                message,
                invariant,
                evidence,
            )
        };
        suspicion.about(self.signal)
    }
}

fn verdict(context: &Context, goal: &Formula) -> Verdict {
    let mut verdicts = context.decide(&mut context.circuit.aig.clone(), [goal]);
    verdicts.pop().unwrap_or(Verdict::Undecided)
}
