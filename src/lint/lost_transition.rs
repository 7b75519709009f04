//! A state that has code of its own, and that no transition leads to. One is missing or has
//! another target, so no condition is to blame.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::context::Context;
use super::finding::Related;
use super::state_machine::{StateMachine, leads_on};
use super::suspicion::related;
use crate::netlist::map::{BranchForm, Mention, Usage};

const MAX_GUESSES: usize = 2;

pub struct LostTransition<'a> {
    context: &'a Context<'a>,
    machine: StateMachine<'a>,
    /// Where the state is tested, best in the code that chooses the next state.
    test: &'a Mention,
    /// Whether every assignment in the source is known not to lead there.
    is_certain: bool,
    is_assigned: bool,
}

impl<'a> LostTransition<'a> {
    /// `mentions` are all those of a value that is never reached.
    pub fn of(context: &'a Context, mentions: &[&'a Mention]) -> Option<LostTransition<'a>> {
        let tests = mentions.iter().filter(|it| it.usage != Usage::Assigned);
        let test = *tests.min_by_key(|it| (!leads_on(context.map, it), it.own_arm().is_none()))?;
        let machine = StateMachine::of(context.map, test);
        let is_certain = is_cut_off(context, &machine, test);
        let is_assigned = mentions.iter().any(|it| it.usage == Usage::Assigned);
        (is_certain || !is_assigned && is_label(test)).then_some(LostTransition {
            context,
            machine,
            test,
            is_certain,
            is_assigned,
        })
    }

    pub fn cause(&self, spoken: &str) -> Option<Related> {
        let verb = if is_label(self.test) {
            "decoded"
        } else {
            "compared"
        };
        let lack = if self.is_assigned {
            "no state that is reached leads to it"
        } else {
            "never assigned"
        };
        let cause = format!("{spoken} is {verb} here, but {lack}");
        self.is_certain.then(|| related(&self.test.location, cause))
    }

    /// Where the transition may belong: in a state that names no next one, or in place of another.
    pub fn guesses(&self, spoken: &str) -> Vec<Related> {
        let mut guesses = Vec::from_iter(self.dead_end().map(|state| {
            let question = format!("this names no next state: was it meant to lead to {spoken}?");
            related(&state.location, question)
        }));
        for transition in self.slips().iter().take(MAX_GUESSES) {
            let question = format!("was this meant to lead to {spoken}?");
            guesses.push(related(&transition.location, question));
        }
        guesses
    }

    fn transitions(&self) -> impl Iterator<Item = &'a Mention> {
        let mentions = self.machine.mentions.iter().copied();
        mentions.filter(|it| it.usage == Usage::Assigned)
    }

    fn is_dead(&self, mention: &Mention) -> bool {
        mention
            .branch
            .is_some_and(|branch| self.context.is_dead(&self.context.map.branches[branch]))
    }

    /// The transitions that may have the wrong target, likeliest first. States are mostly written in
    /// the order in which they follow, and the first follows the last.
    fn slips(&self) -> Vec<&'a Mention> {
        let start = start(self.context, self.test);
        let is_reset = |transition: &Mention| {
            let mut around = self.context.map.branches_around(transition.branch);
            Some(transition.value) == start
                && self.machine.states_at(transition.branch).is_none()
                && !around.any(|branch| branch.form == BranchForm::Default)
        };
        // A wrong target is a state that was meant to be reached in another way.
        let has_another_entry = |transition: &Mention| {
            let entries = self.transitions().filter(|it| it.value == transition.value);
            entries.count() > 1
        };
        let only_stays = |transition: &Mention| {
            self.machine.states_at(transition.branch) == Some(&[transition.value])
        };
        let mut slips = Vec::from_iter(self.transitions());
        slips.retain(|it| !is_reset(it) && !self.is_dead(it) && has_another_entry(it));
        slips.sort_by_key(|it| {
            let is_below = it.location > self.test.location;
            (only_stays(it), is_below, Reverse(&it.location))
        });
        slips
    }

    /// The nearest test of a state that is entered, and that assigns no other.
    fn dead_end(&self) -> Option<&'a Mention> {
        let mut left: BTreeSet<u64> = BTreeSet::new();
        for transition in self.transitions() {
            let sources = self
                .machine
                .states_at(transition.branch)
                .unwrap_or_default();
            left.extend(sources.iter().filter(|&&state| state != transition.value));
        }
        if left.is_empty() {
            return None;
        }
        let mentions = self.machine.mentions.iter().copied();
        mentions
            .filter(|it| it.own_arm().is_some() && !left.contains(&it.value) && !self.is_dead(it))
            .filter(|it| self.transitions().any(|entry| entry.value == it.value))
            .min_by_key(|it| it.location.line.abs_diff(self.test.location.line))
    }
}

fn is_label(mention: &Mention) -> bool {
    matches!(mention.usage, Usage::Decoded(_))
}

/// The state after reset.
fn start(context: &Context, mention: &Mention) -> Option<u64> {
    context.initial_value(&context.map.signals[mention.signal].bits[mention.bits.clone()])
}

/// Whether nothing leads to this state, but for a loop of states of which it is written first.
fn is_cut_off(context: &Context, machine: &StateMachine, test: &Mention) -> bool {
    let Some(before) = machine.before(test.value) else {
        return false;
    };
    let is_written_earlier = |other: &&Mention| {
        other.value != test.value
            && before.contains(&other.value)
            && other.location < test.location
            && leads_on(context.map, other)
    };
    let follows = |&state: &u64| {
        machine
            .before(state)
            .is_some_and(|it| it.contains(&test.value))
    };
    !start(context, test).is_some_and(|start| before.contains(&start))
        && !machine.mentions.iter().any(is_written_earlier)
        && before.iter().all(follows)
}
