//! A state for which the source has no way out. Many machines end in one on purpose.

use super::stay::Stay;
use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::intent;
use crate::lint::state_machine::{StateMachine, leads_on};
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Subject, Suspicion, related};
use crate::netlist::map::{Mention, Usage};
use crate::netlist::model::words_of_name;

/// How words begin that name a state in which any machine may stop.
const FAILURES: [&str; 16] = [
    "err", "fault", "fail", "fatal", "alert", "escalat", "panic", "trap", "halt", "hlt", "dead",
    "lock", "illegal", "invalid", "term", "hang",
];
/// The same for a machine that runs only once.
const GOALS: [&str; 8] = [
    "done", "end", "fin", "complete", "ready", "idle", "run", "normal",
];

struct DeadEnd<'a> {
    stay: Stay<'a>,
    label: &'a Mention,
    machine: StateMachine<'a>,
    /// The state after reset.
    start: u64,
}

/// `label` is where the state is decoded.
pub fn inquiry<'a>(
    context: &'a Context,
    stay: Stay<'a>,
    label: &'a Mention,
) -> Option<Inquiry<'a>> {
    let start = context.initial_value(&stay.signal.bits[stay.bits.clone()])?;
    if start == stay.value || stay.signal.computed_writes() > 0 {
        return None;
    }
    let machine = StateMachine::of(context.map, label);
    if !machine.mentions.iter().any(|it| leads_on(context.map, it)) {
        return None;
    }
    let goals = vec![stay.leaves(context), stay.is_there()];
    let end = DeadEnd {
        stay,
        label,
        machine,
        start,
    };
    Some(Inquiry::new(goals, move |proved| {
        let is_trap = proved[0]
            && !proved[1]
            && !end.has_a_lost_state(context)
            && end.stay.is_entered(context);
        Vec::from_iter(is_trap.then(|| end.suspicion(context)))
    }))
}

impl<'a> DeadEnd<'a> {
    /// The missing transition most likely led there, and `unreachable-state` says so.
    fn has_a_lost_state(&self, context: &Context) -> bool {
        let mut labels = self.machine.mentions.iter();
        labels.any(|it| {
            leads_on(context.map, it) && context.is_proved(&Formula::of_mention(context.map, it))
        })
    }

    fn transitions_to(&self, state: u64) -> impl Iterator<Item = &'a Mention> {
        let mentions = self.machine.mentions.iter().copied();
        mentions.filter(move |it| it.usage == Usage::Assigned && it.value == state)
    }

    /// A transition to the first state, from one that is no step on the way here. Such a machine is meant to run again and again.
    fn restart(&self) -> Option<&'a Mention> {
        let sources = |it: &Mention| self.machine.states_at(it.branch).unwrap_or_default();
        let steps = Vec::from_iter(self.transitions_to(self.stay.value).flat_map(sources));
        let is_another = |state: &u64| *state != self.start && !steps.contains(&state);
        self.transitions_to(self.start)
            .find(|it| sources(it).iter().any(is_another))
    }

    fn is_named_for(&self, beginnings: &[&str]) -> bool {
        let mut words = words_of_name(self.stay.name.unwrap_or_default()).into_iter();
        words.any(|word| beginnings.iter().any(|it| word.starts_with(it)))
    }

    fn suspicion(&self, context: &Context) -> Suspicion {
        let stay = &self.stay;
        let (slice, spoken) = (stay.slice(), stay.spoken());
        let to_itself = self.transitions_to(stay.value);
        let to_itself = to_itself.filter(|it| stay.holds(context, it.branch));
        let is_plain = |it: &&Mention| it.branch.is_some_and(|arm| stay.arms.contains(&arm));
        let (plain, conditional): (Vec<_>, Vec<_>) = to_itself.partition(is_plain);
        let cause = match conditional.last() {
            Some(slip) => related(
                &slip.location,
                format!("this only leads back to {spoken}: was another state meant?"),
            ),
            None => related(&self.label.location, "this names no other state"),
        };
        let mut suspicion = Suspicion {
            subject: Subject::Branches,
            clarity: Clarity::Trap,
            known_cause: Some(cause.clone()),
            ..Suspicion::new(
                Rule::Trap,
                stay.leaves(context),
                format!("`{slice}` can never leave {spoken}"),
                stay.never_ends(),
                cause,
            )
        };
        let restart = self.restart();
        let starts_again = |it: &Mention| related(&it.location, "from here, it starts again");
        suspicion.context.extend(restart.map(starts_again));
        let is_a_goal = stay.name.is_none() || self.is_named_for(&GOALS);
        if self.is_named_for(&FAILURES) {
            suspicion.excuse("its name says that the machine stops there");
        } else if intent::may_follow_from_settings(context, &suspicion) {
            suspicion.excuse("a parameter or a tied-off signal has a say in it");
        } else if !conditional.is_empty() || restart.is_some() && plain.is_empty() {
            suspicion.stake = Stake::LossHere;
        } else if restart.is_some() || plain.is_empty() && !is_a_goal {
            suspicion.stake = Stake::Harmless;
        } else {
            suspicion.excuse("the machine runs once, and ends there");
        }
        suspicion.about(stay.signal)
    }
}
