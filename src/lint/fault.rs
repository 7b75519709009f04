//! Findings that rest on a run from reset in which something bad happens, rather than on a proof.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::environment::Environment;
use super::exposing_test;
use super::finding::Finding;
use super::formula::{Formula, edge};
use super::rules::Rule;
use super::suspicion::Fault;
use crate::engine::aig::{Aig, Cone, Edge, Node, Simulator, Trace};
use crate::engine::prove::{self, Verdict};
use crate::netlist::map::SignalKind;

/// Most faults never happen, and a proof of that is worth little time.
const TICKS_PER_GOAL: u64 = 400_000;

const GOALS_AT_FULL_EFFORT: usize = 6;

/// Faults that are sought together.
struct Batch {
    faults: Vec<(Rule, Fault)>,
    environment: Option<Environment>,
}

#[derive(Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    /// The faults that were neither shown nor ruled out.
    pub undecided: usize,
}

/// A finding for each fault that a run shows, but only one for each place, each property and each signal that suffers.
pub fn seek(context: &Context) -> Outcome {
    let batches = batches(context);
    let mut all = Outcome::default();
    if batches.is_empty() {
        return all;
    }
    let free = free_inputs(context);
    let cone = determined(context, &free);
    let outcomes: Vec<Outcome> = batches
        .into_par_iter()
        .map(|batch| seek_batch(context, &cone, &free, batch))
        .collect();
    for outcome in outcomes {
        all.findings.extend(outcome.findings);
        all.undecided += outcome.undecided;
    }
    all
}

/// One for all rules that leave the inputs free, and one for each other rule.
fn batches(context: &Context) -> Vec<Batch> {
    let mut batches = vec![Batch {
        faults: Vec::new(),
        environment: None,
    }];
    for rule in Rule::ALL {
        let definition = rule.definition();
        let Some(faults_of) = definition.faults.filter(|_| !context.stop.is_requested()) else {
            continue;
        };
        let faults = faults_of(context).into_iter().map(|fault| (rule, fault));
        match definition.environment {
            None => batches[0].faults.extend(faults),
            Some(environment) => batches.push(Batch {
                faults: faults.collect(),
                environment: Some(environment(context)),
            }),
        }
    }
    batches.retain(|batch| !batch.faults.is_empty());
    batches
}

/// A verdict for each fault. A refutation is a run of `circuit`.
fn decide(context: &Context, circuit: &Aig, batch: &Batch) -> Vec<Verdict> {
    let formulas = batch.faults.iter().map(|(_, fault)| &fault.goal);
    let ask = |aig: &Aig, goals: &[Edge]| {
        let options = prove::Options {
            ticks_per_goal: TICKS_PER_GOAL.saturating_mul(context.effort),
            rare: context.model.rare_events(aig),
            goals_at_full_effort: GOALS_AT_FULL_EFFORT,
            refutes_after_stop: false,
            ..prove::Options::default()
        };
        prove::decide(aig, goals, &options, context.stop)
    };
    let Some(environment) = &batch.environment else {
        let mut circuit = circuit.clone();
        let goals = Formula::build_all(formulas, &mut circuit);
        return ask(&circuit, &goals);
    };
    let mut driven = environment.drive(circuit);
    let goals = Formula::build_all(formulas, &mut driven.aig);
    let goals = driven.a_cycle_early(&goals);
    let in_circuit = |verdict| match verdict {
        Verdict::Refuted(trace) => Verdict::Refuted(driven.run_of_circuit(trace)),
        other => other,
    };
    let verdicts = ask(&driven.aig, &goals);
    verdicts.into_iter().map(in_circuit).collect()
}

fn seek_batch(context: &Context, cone: &Cone, free: &[Edge], batch: Batch) -> Outcome {
    let verdicts = decide(context, &cone.aig, &batch);
    let is_kept = batch.environment.as_ref().map(Environment::is_kept);
    let mut shown: Vec<(Rule, Fault, Trace)> = Vec::new();
    let mut open: Vec<(Rule, Fault)> = Vec::new();
    for ((rule, mut fault), verdict) in batch.faults.into_iter().zip(verdicts) {
        let is_shown = shown
            .iter()
            .any(|(known, first, _)| *known == rule && repeats(&fault, first));
        let is_open = open
            .iter()
            .any(|(known, first)| *known == rule && repeats(&fault, first));
        match verdict {
            Verdict::Refuted(trace) if !is_shown => {
                // The replay then checks the inputs too, and the run that is shown keeps to them.
                if let Some(is_kept) = &is_kept {
                    fault.goal = Formula::All(vec![fault.goal, is_kept.clone()]);
                }
                if let Some(trace) = replayed(context, cone, free, &fault.goal, &trace) {
                    shown.push((rule, fault, trace));
                }
            }
            Verdict::Undecided if !is_shown && !is_open => open.push((rule, fault)),
            _ => {}
        }
    }
    let finding = |(rule, fault, trace)| finding(context, rule, fault, trace);
    Outcome {
        findings: shown.into_iter().map(finding).collect(),
        undecided: open.len(),
    }
}

/// Whether two faults of one rule would be one finding.
fn repeats(fault: &Fault, first: &Fault) -> bool {
    let harms_the_same = fault.signals.len() > 1 && first.signals.get(1) == fault.signals.get(1);
    first.places[0].location == fault.places[0].location
        || first.property == fault.property
        || harms_the_same
}

/// The inputs that stand for what the model leaves free: an `x`, a black box, a word that is not followed.
fn free_inputs(context: &Context) -> Vec<Edge> {
    let map = context.map;
    let ports = map
        .signals
        .iter()
        .filter(|signal| signal.kind == SignalKind::Input)
        .flat_map(|port| port.bits.iter().copied());
    let real: FxHashSet<Edge> = ports
        .map(|bit| edge(&context.circuit.aig, bit))
        .chain(context.floating_bits())
        .chain(context.all_clocks_tick())
        .collect();
    context
        .circuit
        .aig
        .inputs()
        .iter()
        .copied()
        .filter(|input| !real.contains(input))
        .collect()
}

/// The design with nothing free but its ports, and all its clocks ticking together.
fn determined(context: &Context, free: &[Edge]) -> Cone {
    let circuit = &context.circuit.aig;
    let mut tied: Vec<Edge> = free.iter().map(|&input| !input).collect();
    tied.extend(context.all_clocks_tick());
    circuit.cone_with(&circuit.outputs, &tied)
}

/// The run in the context's own circuit, if it shows the fault whatever the model leaves free.
fn replayed(
    context: &Context,
    cone: &Cone,
    free: &[Edge],
    goal: &Formula,
    trace: &Trace,
) -> Option<Trace> {
    let mut circuit: Aig = context.circuit.aig.clone();
    let goal = goal.build(&mut circuit);
    let position = |original: Edge| match cone
        .copier
        .image(original)
        .map(|image| cone.aig.node(image))
    {
        Some(Node::Input(index) | Node::Latch(index)) => Some(index as usize),
        _ => None,
    };
    let own_latches = context.circuit.aig.latches().len();
    let start = circuit.latches().iter().enumerate().map(|(index, latch)| {
        let chosen = if index < own_latches {
            position(latch.state)
        } else {
            None
        };
        latch
            .init
            .unwrap_or_else(|| chosen.is_some_and(|chosen| trace.start[chosen]))
    });
    let start: Vec<bool> = start.collect();
    let with_free = |free_value: bool| {
        let value = |cycle: &[bool], input: Edge| match position(input) {
            Some(index) => cycle[index],
            None if free.binary_search(&input).is_ok() => free_value,
            None => cone.copier.image(input) == Some(Edge::TRUE),
        };
        let inputs = trace.inputs.iter().map(|cycle| {
            circuit
                .inputs()
                .iter()
                .map(|&input| value(cycle, input))
                .collect()
        });
        Trace {
            start: start.clone(),
            inputs: inputs.collect(),
        }
    };
    let shows_it = |trace: &Trace| {
        let mut is_shown = false;
        Simulator::new(&circuit).replay(trace, |cycle| is_shown = cycle.lane(goal, 0));
        is_shown
    };
    let low = with_free(false);
    (shows_it(&low) && shows_it(&with_free(true))).then_some(low)
}

fn finding(context: &Context, rule: Rule, mut fault: Fault, trace: Trace) -> Finding {
    let test = exposing_test::of_run(context, &fault.goal, trace, &fault.signals);
    let first = fault.places.remove(0);
    Finding {
        rule,
        severity: fault.severity,
        module: context.map.module.clone(),
        message: fault.message,
        invariant: fault.property,
        identity: String::new(),
        aliases: Vec::new(),
        is_fault_here: true,
        shows_fault: true,
        signals: fault.signals,
        location: first.location,
        label: first.message,
        related: fault.places,
        notes: vec!["a run from reset shows it; `pqe explain` prints that run".into()],
        test: Some(test),
    }
}
