//! The bug-exposing test: a run that breaks the invariant, in terms of ports and named signals.

use super::blame::Cause;
use super::context::Context;
use super::finding::{Test, TestClock, TestSignal};
use super::formula::{Formula, edge};
use super::suspicion::Approach;
use crate::engine::aig::{Aig, Cone, Node, Simulator, Trace};
use crate::engine::prove::{self, Verdict};
use crate::netlist::map::{Probe, Signal, SignalKind};

const SHORTEST_TICKS: u64 = 1_000_000;
const MAX_WATCHED: usize = 8;

/// A run of the module with `cause` overridden, beside what the module as written does.
pub fn without_cause(
    context: &Context,
    cause: &Cause,
    goal: &Formula,
    watched: &[String],
) -> Option<Test> {
    let overrides = cause.overrides(context);
    let mut relaxed = context.model.experiment(&overrides);
    let Verdict::Refuted(trace) = context.decide_with_runs(&mut relaxed.aig, [goal]).pop()? else {
        return None;
    };
    let trace = simplified(context, &mut relaxed.aig, goal, trace);
    let mut test = record(context, &relaxed.aig, &trace, watched);
    let is_on = values(&relaxed.aig, &trace, &[&overrides]).remove(0);
    test.overridden = (0..is_on.len())
        .filter(|&cycle| is_on[cycle].contains('1'))
        .map(|cycle| cycle + test.reset_cycles)
        .collect();
    let as_written = record(
        context,
        &context.circuit.aig,
        &carried_over(&trace, &relaxed, &context.circuit),
        watched,
    );
    for (signal, actual) in test.signals.iter_mut().zip(as_written.signals) {
        signal.actual = Some(actual.values).filter(|values| *values != signal.values);
    }
    Some(test)
}

/// A run of the design that `context` holds, as written.
pub fn of_run(context: &Context, goal: &Formula, trace: Trace, watched: &[String]) -> Test {
    let mut circuit = context.circuit.aig.clone();
    let trace = simplified(context, &mut circuit, goal, trace);
    record(context, &circuit, &trace, watched)
}

/// A run of the module as written, one step past where a wider register would have differed.
pub fn past_truncation(context: &Context, approach: &Approach, watched: &[String]) -> Option<Test> {
    let (Approach::Taking(goal) | Approach::Repeating(goal)) = approach;
    let mut circuit = context.circuit.aig.clone();
    let Verdict::Refuted(trace) = context.decide_with_runs(&mut circuit, [goal]).pop()? else {
        return None;
    };
    let mut trace = simplified(context, &mut circuit, goal, trace);
    let repeats = if matches!(approach, Approach::Repeating(_)) {
        trace.inputs.pop().map_or(0, |_| 2)
    } else {
        1
    };
    trace
        .inputs
        .extend(std::iter::repeat_n(trace.inputs.last()?.clone(), repeats));
    Some(record(context, &circuit, &trace, watched))
}

/// A shortest run if one is found quickly, with the inputs that do not matter at rest.
fn simplified(context: &Context, aig: &mut Aig, goal: &Formula, trace: Trace) -> Trace {
    let goal = goal.build(aig);
    let mut trace = prove::search(
        aig,
        goal,
        trace.inputs.len().saturating_sub(1),
        &context.budget(SHORTEST_TICKS),
    )
    .unwrap_or(trace);
    let position = |probe: Probe| {
        if let Node::Input(index) = aig.node(edge(aig, probe)) {
            Some(index as usize)
        } else {
            None
        }
    };
    let ports = context
        .map
        .signals
        .iter()
        .enumerate()
        .filter(|(_, signal)| signal.kind == SignalKind::Input);
    let at_rest = |index: usize| {
        context
            .model
            .resets
            .iter()
            .any(|reset| reset.signal == index && !reset.is_active_high)
    };
    let mut simulator = Simulator::new(aig);
    let budget = context.budget(20 * SHORTEST_TICKS);
    for (index, port) in ports.take_while(|_| !budget.is_spent()) {
        let mut calmer = trace.clone();
        for cycle in &mut calmer.inputs {
            port.bits
                .iter()
                .filter_map(|&bit| position(bit))
                .for_each(|input| cycle[input] = at_rest(index));
        }
        let mut is_allowed = true;
        let mut ends_at_goal = false;
        simulator.replay(&calmer, |cycle| {
            (is_allowed, ends_at_goal) = (
                is_allowed && cycle.allowed_lanes() != 0,
                cycle.lane(goal, 0),
            )
        });
        budget.charge((aig.nodes().len() * trace.inputs.len()) as u64);
        if is_allowed && ends_at_goal {
            trace = calmer;
        }
    }
    trace
}

/// The same run for another variant of the model.
fn carried_over(trace: &Trace, from: &Cone, to: &Cone) -> Trace {
    let value = |values: &[bool], original| match from
        .copier
        .image(original)
        .map(|image| from.aig.node(image))
    {
        Some(Node::Input(index) | Node::Latch(index)) => values[index as usize],
        _ => false,
    };
    Trace {
        start: to
            .latches
            .iter()
            .zip(to.aig.latches())
            .map(|(&original, latch)| latch.init.unwrap_or(value(&trace.start, original)))
            .collect(),
        inputs: trace
            .inputs
            .iter()
            .map(|cycle| {
                to.inputs
                    .iter()
                    .map(|&original| value(cycle, original))
                    .collect()
            })
            .collect(),
    }
}

/// For each word and each cycle, binary digits with the highest first.
fn values(aig: &Aig, trace: &Trace, words: &[&[Probe]]) -> Vec<Vec<String>> {
    let mut values = vec![Vec::new(); words.len()];
    Simulator::new(aig).replay(trace, |cycle| {
        for (values, word) in values.iter_mut().zip(words) {
            values.push(
                word.iter()
                    .rev()
                    .map(|&bit| {
                        if cycle.lane(edge(aig, bit), 0) {
                            '1'
                        } else {
                            '0'
                        }
                    })
                    .collect(),
            );
        }
    });
    values
}

fn record(context: &Context, aig: &Aig, trace: &Trace, watched: &[String]) -> Test {
    let map = context.map;
    let reset_cycles = context.model.reset_cycles();
    let port = |name: &str| {
        map.signals
            .iter()
            .any(|signal| signal.kind == SignalKind::Input && signal.name == name)
    };
    let clocks: Vec<_> = map
        .storage
        .clocks
        .iter()
        .filter(|clock| port(&clock.name))
        .collect();
    let inputs = map.signals.iter().filter(|signal| {
        signal.kind == SignalKind::Input && !clocks.iter().any(|clock| clock.name == signal.name)
    });
    let find = |name: &String| {
        map.signals
            .iter()
            .find(|signal| &signal.name == name && signal.kind != SignalKind::Input)
    };
    let signals: Vec<&Signal> = inputs
        .chain(watched.iter().filter_map(find).take(MAX_WATCHED))
        .collect();

    let steps: Vec<&[Probe]> = clocks
        .iter()
        .map(|clock| std::slice::from_ref(&clock.step))
        .collect();
    let clocks = clocks
        .iter()
        .zip(values(aig, trace, &steps))
        .map(|(clock, steps)| TestClock {
            name: clock.name.clone(),
            rising: clock.is_rising,
            ticks: std::iter::repeat_n(true, reset_cycles)
                .chain(steps.iter().map(|step| step == "1"))
                .collect(),
        });
    let words: Vec<&[Probe]> = signals.iter().map(|signal| &signal.bits[..]).collect();
    let signals = signals
        .iter()
        .zip(values(aig, trace, &words))
        .map(|(signal, mut values)| {
            let is_input = signal.kind == SignalKind::Input;
            let reset = context
                .model
                .resets
                .iter()
                .find(|reset| map.signals[reset.signal].name == signal.name);
            let during_reset = if is_input {
                u8::from(reset.is_some_and(|reset| reset.is_active_high))
                    .to_string()
                    .repeat(signal.bits.len())
            } else {
                values[0].clone()
            };
            values.splice(0..0, std::iter::repeat_n(during_reset, reset_cycles));
            TestSignal {
                name: signal.name.clone(),
                is_input,
                values,
                actual: None,
            }
        });
    Test {
        clocks: clocks.collect(),
        signals: signals.collect(),
        reset_cycles,
        overridden: Vec::new(),
        parameters: map.parameters.clone(),
    }
}
