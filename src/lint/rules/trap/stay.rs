//! A value that a register takes, and the assignments that are meant to end it.

use std::ops::Range;

use crate::base::source::Location;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Subject, Suspicion, related};
use crate::lint::{Rule, words};
use crate::netlist::map::{BranchId, Signal};

#[derive(Clone)]
pub struct Stay<'a> {
    pub signal: &'a Signal,
    pub bits: Range<usize>,
    pub value: u64,
    /// What the source calls the value.
    pub name: Option<&'a str>,
    /// The branches that are written for it.
    pub arms: Vec<BranchId>,
    pub exits: Vec<Exit<'a>>,
}

#[derive(Clone)]
pub struct Exit<'a> {
    pub location: &'a Location,
    pub branch: Option<BranchId>,
}

impl<'a> Stay<'a> {
    /// With no exit yet.
    pub fn of_bit(signal: &'a Signal, bit: usize, value: bool) -> Stay<'a> {
        Stay {
            signal,
            bits: bit..bit + 1,
            value: u64::from(value),
            name: None,
            arms: Vec::new(),
            exits: Vec::new(),
        }
    }

    pub fn slice(&self) -> String {
        self.signal.slice(self.bits.clone())
    }

    fn number(&self) -> String {
        let is_signed = self.signal.is_signed_slice(&self.bits);
        words::number_as(self.value, self.bits.len(), is_signed)
    }

    /// The value, for a sentence.
    pub fn spoken(&self) -> String {
        self.name.map_or_else(|| self.number(), words::quoted)
    }

    /// [`Stay::is_there`] in Verilog.
    pub fn test(&self) -> String {
        format!(
            "{} == {}",
            self.slice(),
            self.name.unwrap_or(&self.number())
        )
    }

    /// That it is never left, in Verilog.
    pub fn never_ends(&self) -> String {
        let (slice, is_there) = (self.slice(), self.test());
        format!("!({is_there} && $past({is_there}) && $changed({slice}))")
    }

    /// Whether a branch lies in one of its arms.
    pub fn holds(&self, context: &Context, branch: Option<BranchId>) -> bool {
        let mut around = context.map.ids_around(branch);
        around.any(|it| self.arms.contains(&it))
    }

    /// An exit behind a condition that reads this signal.
    pub fn exit_by(&self, context: &Context, signal: &Signal) -> Option<&'a Location> {
        let reads_it = |exit: &&Exit| {
            let mut branches = context.map.branches_around(exit.branch);
            branches.any(|branch| branch.reads.contains(&signal.name))
        };
        self.exits.iter().find(reads_it).map(|exit| exit.location)
    }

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
        context.reaches(&self.is_there())
    }

    pub fn is_never_left(&self, context: &Context) -> bool {
        context.proves(&self.leaves(context))
    }

    pub fn suspicion(&self, context: &Context) -> Suspicion {
        let (slice, spoken) = (self.slice(), self.spoken());
        let branches: Vec<BranchId> = self.exits.iter().filter_map(|exit| exit.branch).collect();
        let evidence = related(self.exits[0].location, "this is the way out");
        // An exit that is taken and then overridden has no condition that never holds.
        let is_dead = |&exit: &BranchId| context.is_dead(&context.map.branches[exit]);
        let invariant = match branches.iter().find(|exit| is_dead(exit)) {
            Some(&exit) => words::is_not_taken(context.map, exit),
            None => self.never_ends(),
        };
        let is_flag = self.name.is_none() && self.bits.len() == 1;
        let (message, otherwise) = if is_flag {
            let message = format!("once `{slice}` is {spoken}, it stays {spoken}");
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
