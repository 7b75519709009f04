//! A state that waits for a timer which does not run there.
//!
//! With a fixed period that is a plain trap. But if a port sets the period, a period of 0 still lets the state end.

use std::collections::BTreeSet;

use super::stay::Stay;
use crate::engine::aig::Node;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, edge, next_edge};
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, declared, related};
use crate::lint::{Rule, words};
use crate::netlist::map::{
    BranchId, Name, NameId, Probe, Signal, SignalKind, SourceMap, WriteKind,
};

/// With less, a timer may end before its first step, as in `count == period - 1`.
const LEAST_PERIOD: u64 = 2;
const LEAST_WIDTH: usize = 3;
/// The counter, the period, and an enable or a reset or two.
const MOST_SIGNALS_IN_A_FLAG: usize = 5;

#[derive(Clone)]
pub struct Timer<'a> {
    counter: &'a Signal,
    /// The port that it is loaded from or compared with.
    period: &'a Signal,
    is_loaded: bool,
    /// The branches in which it counts.
    steps: Vec<BranchId>,
}

pub fn timers<'a>(context: &'a Context) -> Vec<Timer<'a>> {
    let wide = context.own_signals().map(|(_, signal)| signal);
    let wide = Vec::from_iter(wide.filter(|signal| signal.bits.len() >= LEAST_WIDTH));
    let mut timers = Vec::new();
    for &counter in wide.iter().filter(|it| it.kind == SignalKind::Register) {
        let Some(steps) = steps(counter) else {
            continue;
        };
        let mut ports = wide.iter().filter(|it| it.kind == SignalKind::Input);
        let period = ports.find_map(|&port| {
            let is_loaded = is_loaded_from(context, counter, port);
            (is_loaded || are_compared(context, counter, port)).then_some((port, is_loaded))
        });
        timers.extend(period.map(|(period, is_loaded)| Timer {
            counter,
            period,
            is_loaded,
            steps,
        }));
    }
    timers
}

/// `None` unless it counts, and only under some condition.
fn steps(counter: &Signal) -> Option<Vec<BranchId>> {
    let writes = counter.writes.iter();
    let steps = writes.filter(|it| {
        matches!(
            it.kind,
            WriteKind::Increment | WriteKind::Decrement | WriteKind::UpOrDown
        )
    });
    let branches: Vec<BranchId> = steps.map(|it| it.branch).collect::<Option<_>>()?;
    (!branches.is_empty()).then_some(branches)
}

fn has_a_say(map: &SourceMap, source: &Signal, name: NameId) -> bool {
    source
        .declared_as
        .is_some_and(|it| map.names[name].sources.contains(&it))
}

/// A value goes bit to bit, where an address would reach the lowest bit with all of its own.
fn is_loaded_from(context: &Context, counter: &Signal, port: &Signal) -> bool {
    let is_named = |name: NameId| {
        let mut sources = context.map.names[name].sources.iter();
        has_a_say(context.map, port, name) || sources.any(|&it| has_a_say(context.map, port, it))
    };
    if !counter.declared_as.is_some_and(is_named) {
        return false;
    }
    let circuit = &context.circuit.aig;
    let leaves = circuit.support(&[next_edge(circuit, counter.bits[0])]);
    let reaches = |bit: usize| leaves.contains(&edge(circuit, port.bits[bit]));
    reaches(0) && !reaches(1)
}

/// Whether one condition or one flag reads both, and the port is no code that is tested for a value.
fn are_compared(context: &Context, counter: &Signal, port: &Signal) -> bool {
    let map = context.map;
    let mut branches = map.branches.iter();
    let is_in_a_condition =
        branches.any(|it| it.reads.contains(&counter.name) && it.reads.contains(&port.name));
    let is_made_of_both = |name: &Name| {
        let signals = name.sources.iter().filter(|&&it| map.names[it].is_signal);
        let has = |signal: &Signal| {
            signal
                .declared_as
                .is_some_and(|it| name.sources.contains(&it))
        };
        has(counter) && has(port) && signals.count() <= MOST_SIGNALS_IN_A_FLAG
    };
    let is_in_a_flag = map.names.iter().any(is_made_of_both);
    let is_decoded = || {
        let mut mentions = map.mentions.iter();
        mentions.any(|it| std::ptr::eq(&map.signals[it.signal], port))
    };
    (is_in_a_condition || is_in_a_flag) && !is_decoded() && meet_in_a_gate(context, counter, port)
}

/// A comparison joins bits of the counter with what is made of the period, and perhaps of other settings.
/// Two tests that only steer the same register meet no sooner than each has a result.
fn meet_in_a_gate(context: &Context, counter: &Signal, port: &Signal) -> bool {
    let circuit = &context.circuit.aig;
    let node_of = |&bit: &Probe| edge(circuit, bit).node();
    let counter = BTreeSet::from_iter(counter.bits.iter().map(node_of));
    let mut is_of_port = vec![false; circuit.nodes().len()];
    for node in port.bits.iter().map(node_of) {
        is_of_port[node] = true;
    }
    let mut is_of_state = vec![false; circuit.nodes().len()];
    for (at, node) in circuit.nodes().iter().enumerate() {
        let Node::And(a, b) = *node else {
            is_of_state[at] = matches!(node, Node::Latch(_));
            continue;
        };
        let (a, b) = (a.node(), b.node());
        let joins =
            |bit, other: usize| counter.contains(&bit) && is_of_port[other] && !is_of_state[other];
        if joins(a, b) || joins(b, a) {
            return true;
        }
        is_of_port[at] = is_of_port[a] || is_of_port[b];
        is_of_state[at] = is_of_state[a] || is_of_state[b];
    }
    false
}

impl<'a> Timer<'a> {
    /// Whether a register decides when it counts, itself or through one more signal.
    pub fn is_steered_by(&self, map: &SourceMap, register: &Signal) -> bool {
        let mut names = self
            .steps
            .iter()
            .flat_map(|&step| &map.branches[step].names);
        names.any(|&name| Some(name) == register.declared_as || has_a_say(map, register, name))
    }

    fn counts(&self, map: &SourceMap) -> Formula {
        let taken = self.steps.iter().map(|&step| &map.branches[step].taken);
        Formula::Any(taken.map(|probes| Formula::any_of(probes)).collect())
    }

    /// Few stays stop a timer, so only those are asked whether they need it.
    pub fn inquiry(self, context: &'a Context, stays: Vec<Stay<'a>>) -> Inquiry<'a> {
        let counts_in = |stay: &Stay| Formula::All(vec![stay.is_there(), self.counts(context.map)]);
        let goals = Vec::from_iter(stays.iter().map(counts_in));
        Inquiry::new(goals.clone(), move |proved| {
            let idle = (0..stays.len())
                .filter(|&at| proved[at] && !context.is_proved(&stays[at].leaves(context)));
            let idle = Vec::from_iter(idle);
            let needs_it = self.are_stuck(context, idle.iter().map(|&at| &stays[at]));
            let first = idle
                .into_iter()
                .zip(needs_it)
                .find(|&(_, needs_it)| needs_it)
                .filter(|_| !self.brings_commands(context, &stays));
            Vec::from_iter(first.map(|(at, _)| self.suspicion(context, &stays[at], &goals[at])))
        })
    }

    /// For each stay: whether real periods let it begin but never end, although a shorter one can end it.
    fn are_stuck<'s>(
        &self,
        context: &Context,
        stays: impl Iterator<Item = &'s Stay<'s>>,
    ) -> Vec<bool> {
        let is_short = Formula::AtLeast(self.period.bits.clone(), LEAST_PERIOD).negated();
        let was_never_short = Formula::Ever(Box::new(is_short)).negated();
        let so_far = |it: Formula| Formula::All(vec![it, was_never_short.clone()]);
        let stays = Vec::from_iter(stays);
        let ends = Vec::from_iter(stays.iter().map(|stay| so_far(stay.leaves(context))));
        let verdicts = context.decide(&mut context.circuit.aig.clone(), &ends);
        context.count_undecided(usize::from(verdicts.contains(&Verdict::Undecided)));
        let is_stuck = |(stay, verdict): (&Stay, Verdict)| {
            matches!(verdict, Verdict::Proved(_))
                && context.reaches(&so_far(stay.is_there()))
                && !context.proves(&stay.leaves(context))
        };
        stays.into_iter().zip(verdicts).map(is_stuck).collect()
    }

    /// A port that loads the counter may also bring commands, which move a state machine with no help from the counter.
    fn brings_commands(&self, context: &Context, stays: &[Stay]) -> bool {
        let states = stays.iter().filter(|stay| stay.bits.len() > 1);
        let bits = states.flat_map(|stay| &stay.signal.bits[stay.bits.clone()]);
        let sways = Formula::Sways {
            causes: self.period.bits.clone(),
            now: Vec::new(),
            next: bits.copied().collect(),
        };
        self.is_loaded && context.reaches(&sways)
    }

    fn suspicion(&self, context: &Context, stay: &Stay, goal: &Formula) -> Suspicion {
        let (counter, period) = (&self.counter.name, &self.period.name);
        let (state, spoken) = (stay.slice(), stay.spoken());
        let steps = self
            .steps
            .iter()
            .map(|&step| words::is_not_taken(context.map, step));
        let step = &context.map.branches[self.steps[0]];
        let suspicion = Suspicion {
            stake: Stake::LossHere,
            clarity: Clarity::Trap,
            otherwise: format!("`{counter}` would count"),
            context: vec![declared(self.period)],
            ..Suspicion::new(
                Rule::Trap,
                goal.clone(),
                format!(
                    "`{state}` stays at {spoken} unless `{period}` is 0 or 1, as `{counter}` never counts there"
                ),
                format!(
                    "!({}) || {}",
                    stay.test(),
                    Vec::from_iter(steps).join(" && ")
                ),
                related(&step.location, format!("`{counter}` counts here")),
            )
        };
        suspicion.about(stay.signal)
    }
}
