//! A state that waits for a certain beat, such as the last, but takes none of those before it.

use super::stay::Stay;
use crate::base::source::Location;
use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, edge};
use crate::lint::streams::Stream;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::netlist::map::{Signal, SignalKind};

/// A beat that is offered during a stay, and one of whose flags has this value.
#[derive(Clone)]
struct Beat<'a> {
    stay: Stay<'a>,
    valid: &'a Signal,
    ready: &'a Signal,
    flag: &'a Signal,
    value: bool,
    /// The way out that tests the flag.
    exit: &'a Location,
}

pub fn inquiries<'a>(
    context: &'a Context,
    stay: &Stay<'a>,
    streams: &[Stream<'a>],
) -> Vec<Inquiry<'a>> {
    let mut inquiries = Vec::new();
    let takes_beats = |stream: &&Stream| {
        stream.ready.is_output
            && context.simulation.has_seen(stream.ready.bits[0], true)
            && !shows_the_stay(context, stream.ready, stay)
    };
    for stream in streams.iter().filter(takes_beats) {
        for &flag in stream.payload.iter().filter(|port| port.bits.len() == 1) {
            let Some(exit) = stay.exit_by(context, flag) else {
                continue;
            };
            inquiries.extend([false, true].map(|value| {
                let beat = Beat {
                    stay: stay.clone(),
                    valid: stream.valid,
                    ready: stream.ready,
                    flag,
                    value,
                    exit,
                };
                beat.inquiry(context)
            }));
        }
    }
    inquiries
}

/// A `ready` that is itself the flag which waits says "a packet is ready", and holds back no sender.
fn shows_the_stay(context: &Context, ready: &Signal, stay: &Stay) -> bool {
    let circuit = &context.circuit.aig;
    let leaves = || circuit.support(&[edge(circuit, ready.bits[0])]);
    let is_register = ready.shows_register || ready.kind == SignalKind::Register;
    is_register
        && stay.signal.bits.len() == 1
        && leaves().contains(&edge(circuit, stay.signal.bits[0]))
}

impl<'a> Beat<'a> {
    fn inquiry(self, context: &'a Context) -> Inquiry<'a> {
        let is_offered = Formula::All(vec![
            Formula::Bit(self.valid.bits[0], true),
            Formula::Bit(self.flag.bits[0], self.value),
        ]);
        let leaves = self.stay.leaves(context);
        let ends_the_stay = Formula::All(vec![is_offered.clone(), leaves.clone()]);
        // A `ready` that is a register lags the state by a cycle.
        let is_taken = Formula::All(vec![
            is_offered,
            self.stay.is_there(),
            Formula::Before(Box::new(self.stay.is_there())),
            Formula::Bit(self.ready.bits[0], true),
        ]);
        // A flag that acts without `valid` is no part of the beat, and a sender may change it.
        let ends_with_no_beat = Formula::All(vec![
            Formula::Bit(self.valid.bits[0], false),
            leaves.clone(),
        ]);
        Inquiry::new(vec![ends_the_stay], move |proved| {
            let is_stuck = proved[0]
                && !context.is_proved(&leaves)
                && context.proves(&is_taken)
                && context.proves(&ends_with_no_beat)
                && self.stay.is_entered(context);
            Vec::from_iter(is_stuck.then(|| self.suspicion(context)))
        })
    }

    fn suspicion(&self, context: &Context) -> Suspicion {
        let (stay, valid, ready, flag) = (
            &self.stay,
            &self.valid.name,
            &self.ready.name,
            &self.flag.name,
        );
        let (state, spoken, is_there) = (stay.slice(), stay.spoken(), stay.test());
        let (wanted, not) = if self.value { (0, "") } else { (1, "!") };
        let mut writes = self.ready.writes.iter();
        let write = writes.find(|write| stay.holds(context, write.branch));
        let cause = related(
            write.map_or(self.ready.main_assignment(), |write| &write.location),
            format!("`{ready}` stays low, so a sender must go on offering the same beat"),
        );
        let exit = format!("the way out needs a beat with `{flag}` at {wanted}");
        let suspicion = Suspicion {
            stake: Stake::LossHere,
            clarity: Clarity::Trap,
            known_cause: Some(cause),
            ..Suspicion::new(
                Rule::Trap,
                Formula::NEVER,
                format!("`{state}` waits at {spoken} for `{flag}`, but takes no beat before it"),
                format!("!({is_there} && $past({is_there}) && {valid} && {not}{flag} && {ready})"),
                related(self.exit, exit),
            )
        };
        suspicion.about(stay.signal)
    }
}
