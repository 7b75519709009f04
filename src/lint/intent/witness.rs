//! Excuses a suspicion when another real elaboration of the module shows its statement at work.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::candidates::{self, Changes, Distances};
use super::tie_offs;
use crate::engine::aig::{Aig, Edge};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::elaborator::Elaborator;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Stake, Suspicion};
use crate::lint::{subject, words};
use crate::netlist::Netlist;

/// On public RTL, no elaboration after the sixth has excused anything.
const TRIES_PER_ROUND: [usize; 2] = [2, 4];
const MAX_MACROS: usize = 4;
/// A macro counts if its code names a signal at most this far from the suspicion.
const MACRO_DISTANCE: usize = 1;
const TICKS_PER_GOAL: u64 = 200_000;

struct Open<'s> {
    suspicion: &'s mut Suspicion,
    distances: Distances,
}

pub fn excuse(context: &Context, suspicions: &mut [&mut Suspicion]) {
    let mut open = Vec::new();
    for suspicion in suspicions {
        let distances = candidates::distances(context.map, &suspicion.names);
        open.push(Open {
            suspicion,
            distances,
        });
    }
    let Some(elaborator) = context.elaborator else {
        return excuse_unseen(context, &mut open, |_| true);
    };
    // Idle code is not worth an elaboration once a parameter is seen to have a say in it.
    excuse_unseen(context, &mut open, |suspicion| {
        suspicion.stake == Stake::Harmless
    });
    try_parameters(context, elaborator, &mut open);
    try_macros(context, elaborator, &mut open);
}

fn excuse_unseen(context: &Context, open: &mut Vec<Open>, is_chosen: impl Fn(&Suspicion) -> bool) {
    let has_parameter =
        |open: &Open| !candidates::parameters(context.map, &open.distances).is_empty();
    let mut chosen: Vec<&mut Open> = open
        .iter_mut()
        .filter(|open| is_chosen(open.suspicion) && has_parameter(open))
        .collect();
    let suspicions: Vec<&Suspicion> = chosen.iter().map(|open| &*open.suspicion).collect();
    let fallen = tie_offs::may_follow_from_parameters(context, &suspicions);
    for (open, has_fallen) in chosen.iter_mut().zip(fallen) {
        if has_fallen {
            let (nearest, ..) = candidates::parameters(context.map, &open.distances)[0];
            open.suspicion.excuse(format!(
                "a parameter has a say in it, such as `{}`",
                context.map.names[nearest].text
            ));
        }
    }
    open.retain(|open| open.suspicion.is_unwanted());
}

fn try_parameters(context: &Context, elaborator: &dyn Elaborator, open: &mut Vec<Open>) {
    let mut tried: BTreeSet<Changes> = BTreeSet::new();
    for count in TRIES_PER_ROUND {
        let distances: Vec<&Distances> = open.iter().map(|open| &open.distances).collect();
        let mut round = candidates::ranked(context.map, &distances);
        round.retain(|changes| !tried.contains(changes));
        round.truncate(count);
        if round.is_empty() || context.stop.is_requested() {
            return;
        }
        let settings: Vec<_> = round
            .iter()
            .map(|changes| settings(context, changes))
            .collect();
        elaborator.with_parameters(&settings, &mut |index, netlist| {
            examine(context, netlist, open, &|open| {
                describe(context, &round[index], &open.distances)
            });
            if open.is_empty() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        tried.extend(round);
    }
}

fn try_macros(context: &Context, elaborator: &dyn Elaborator, open: &mut Vec<Open>) {
    let mut near: Vec<(usize, &str)> = Vec::new();
    for (&name, &distance) in open.iter().flat_map(|open| &open.distances) {
        if distance <= MACRO_DISTANCE && context.map.names[name].is_signal {
            near.push((distance, &context.map.names[name].text));
        }
    }
    near.sort_unstable();
    let mut tried = BTreeSet::new();
    for name in near
        .into_iter()
        .flat_map(|(_, signal)| elaborator.macros_around(signal))
    {
        if open.is_empty() || tried.len() == MAX_MACROS || context.stop.is_requested() {
            return;
        }
        if tried.insert(name.clone())
            && let Some(netlist) = elaborator.with_macro_flipped(&name)
        {
            examine(context, &netlist, open, &|_| {
                Some(format!("with the macro `{name}` set the other way"))
            });
        }
    }
}

/// The changes, on top of what the module's instance sets.
fn settings(context: &Context, changes: &Changes) -> Vec<(String, String)> {
    let mut settings: Vec<(String, String)> = changes
        .iter()
        .map(|(id, value)| (context.map.names[*id].text.clone(), value.clone()))
        .collect();
    for name in &context.map.names {
        let is_overridden = name
            .parameter
            .as_ref()
            .is_some_and(|parameter| parameter.is_overridden);
        if let Some(value) = context.map.parameters.get(&name.text)
            && is_overridden
            && settings.iter().all(|setting| setting.0 != name.text)
        {
            settings.push((name.text.clone(), value.clone()));
        }
    }
    settings
}

/// The changes that have a say in a suspicion, nearest first. `None` if none has.
fn describe(context: &Context, changes: &Changes, distances: &Distances) -> Option<String> {
    let mut relevant: Vec<_> = changes
        .iter()
        .filter_map(|(id, value)| Some((distances.get(id)?, *id, value)))
        .collect();
    relevant.sort();
    let items: Vec<String> = relevant
        .iter()
        .map(|(_, id, value)| format!("`{} = {value}`", context.map.names[*id].text))
        .collect();
    if items.is_empty() {
        None
    } else {
        Some(format!("with {}", words::list(&items, "and")))
    }
}

/// A configuration often leaves the wires of what it switches off undriven. They show nothing at work.
fn without_floating_wires(context: &Context) -> Aig {
    let circuit = &context.circuit.aig;
    let low: Vec<Edge> = context.floating_bits().iter().map(|&bit| !bit).collect();
    circuit.cone_with(&circuit.outputs, &low).aig
}

/// Looks for each suspicion's statement at work in another netlist, and takes out those that are.
fn examine(
    context: &Context,
    netlist: &Netlist,
    open: &mut Vec<Open>,
    configuration: &dyn Fn(&Open) -> Option<String>,
) {
    let other = context.of_witness(netlist);
    let signs = |open: &Open| {
        configuration(open)?;
        subject::signs_of_life(open.suspicion, context.map, &other)
    };
    let goals: Vec<Vec<Formula>> = open
        .iter()
        .map(|open| signs(open).unwrap_or_default())
        .collect();
    let verdicts = other.decide_within(
        &mut without_floating_wires(&other),
        goals.iter().flatten(),
        TICKS_PER_GOAL,
    );
    let mut verdicts = verdicts.into_iter();
    for (open, goals) in open.iter_mut().zip(&goals) {
        let own: Vec<Verdict> = verdicts.by_ref().take(goals.len()).collect();
        if own.is_empty()
            || own
                .iter()
                .any(|verdict| matches!(verdict, Verdict::Proved(_)))
        {
            continue;
        }
        let configuration = configuration(open).unwrap_or_default();
        if own.contains(&Verdict::Undecided) {
            context.count_undecided(1);
            open.suspicion
                .excuse(format!("it could not be proved {configuration}"));
        } else {
            open.suspicion.excuse(format!(
                "it follows from the configuration: {} {configuration}",
                open.suspicion.otherwise
            ));
        }
    }
    open.retain(|open| open.suspicion.is_unwanted());
}
