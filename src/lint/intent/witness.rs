//! Excuses a suspicion when another real elaboration of the module shows its statement at work.

use std::collections::{BTreeSet, VecDeque};

use rayon::prelude::*;

use super::candidates::{self, Changes, Distances};
use super::signs::{self, Sign};
use super::tie_offs;
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::elaborator::Elaborator;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Stake, Subject, Suspicion};
use crate::lint::{subject, words};
use crate::netlist::Netlist;
use crate::netlist::map::NameId;

/// On public RTL, no elaboration after the sixth has excused anything.
const TRIES_PER_ROUND: [usize; 2] = [2, 4];
/// Enough to halve the suspicions twice.
const TRIES_WITH_NEAREST_OPTIONS: usize = 7;
const MAX_MACROS: usize = 4;
/// A macro counts if its code names a signal at most this far from the suspicion.
const MACRO_DISTANCE: usize = 1;

struct Open<'s> {
    suspicion: &'s mut Suspicion,
    distances: Distances,
}

type IsWorthIt = fn(&Open) -> bool;

enum Configuration {
    Parameters(Changes),
    Macro(String),
}

/// Most suspicions about a child are never shown, as their cause is in the child too. So no elaboration is made for
/// them alone, and [`excuse_in_children`] takes up those that are left after blame.
pub fn excuse(context: &Context, suspicions: &mut [&mut Suspicion]) {
    let mut open = opened(context, suspicions);
    excuse_unseen(context, &mut open);
    try_configurations(context, &mut open, |open| !open.suspicion.is_in_child);
}

pub fn excuse_in_children(context: &Context, suspicions: &mut [&mut Suspicion]) {
    try_configurations(context, &mut opened(context, suspicions), |_| true);
}

fn opened<'s>(context: &Context, suspicions: &'s mut [&mut Suspicion]) -> Vec<Open<'s>> {
    let mut open = Vec::new();
    for suspicion in suspicions {
        let distances = candidates::distances(context.map, &suspicion.names);
        open.push(Open {
            suspicion,
            distances,
        });
    }
    open
}

/// For what is not worth an elaboration or cannot have one, it is enough that a parameter is seen to have a say.
fn excuse_unseen(context: &Context, open: &mut Vec<Open>) {
    let parameter = |open: &Open| {
        let is_unseen = context.elaborator.is_none() || open.suspicion.stake == Stake::Harmless;
        let nearest = candidates::parameters(context.map, &open.distances)
            .first()
            .map(|it| it.0);
        let opaque = candidates::opaque_parameter(context.map, &open.distances);
        opaque
            .filter(|_| open.suspicion.subject != Subject::Data)
            .or(nearest.filter(|_| is_unseen))
    };
    let mut chosen: Vec<(NameId, &mut Open)> = open
        .iter_mut()
        .filter_map(|open| Some((parameter(open)?, open)))
        .collect();
    let suspicions: Vec<&Suspicion> = chosen.iter().map(|(_, open)| &*open.suspicion).collect();
    let fallen = tie_offs::may_follow_from_parameters(context, &suspicions);
    for ((parameter, open), has_fallen) in chosen.iter_mut().zip(fallen) {
        if has_fallen {
            excuse_by_parameter(context, open, *parameter);
        }
    }
    for open in open.iter_mut().filter(|open| open.suspicion.is_unwanted()) {
        let mut names = open.distances.keys().copied();
        if let Some(options) = names.find(|&name| candidates::is_opaque(context.map, name))
            && needs_no_gate(context, open.suspicion)
        {
            excuse_by_parameter(context, open, options);
        }
    }
    open.retain(|open| open.suspicion.is_unwanted());
}

fn excuse_by_parameter(context: &Context, open: &mut Open, parameter: NameId) {
    let name = &context.map.names[parameter].text;
    let why = format!("a parameter has a say in it, such as `{name}`");
    open.suspicion.excuse(why);
}

/// Whether it is about an output that is a plain constant. The options may then be read only in code that is switched off.
fn needs_no_gate(context: &Context, suspicion: &Suspicion) -> bool {
    suspicion.clarity == Clarity::Output
        && suspicion.goal.build(&mut context.circuit.aig.clone()) == Edge::FALSE
}

/// For as long as one of the open suspicions `is_worth_it`.
fn try_configurations(context: &Context, open: &mut Vec<Open>, is_worth_it: IsWorthIt) {
    if let Some(elaborator) = context.elaborator {
        try_parameters(context, elaborator, open, is_worth_it);
        try_macros(context, elaborator, open, is_worth_it);
    }
}

fn try_parameters(
    context: &Context,
    elaborator: &dyn Elaborator,
    open: &mut Vec<Open>,
    is_worth_it: IsWorthIt,
) {
    let mut tried: BTreeSet<Changes> = BTreeSet::new();
    let mut has_failed = false;
    for mut count in TRIES_PER_ROUND {
        if has_failed {
            try_nearest_options(context, elaborator, open, is_worth_it, &mut tried);
            count -= 1;
        }
        let distances: Vec<&Distances> = open.iter().map(|open| &open.distances).collect();
        let mut round = candidates::ranked(context.map, &distances);
        round.retain(|changes| !changes.is_empty() && !tried.contains(changes));
        round.truncate(count);
        if round.is_empty() || context.stop.is_requested() {
            return;
        }
        tried.extend(round.iter().cloned());
        let round = Vec::from_iter(round.into_iter().map(Configuration::Parameters));
        has_failed = try_in_order(context, elaborator, &round, open, is_worth_it);
    }
}

/// One option that no longer elaborates spoils every try with all of them. So only the options nearest to the
/// suspicions are switched on; if that fails too, those of each half of the suspicions, and so on.
fn try_nearest_options(
    context: &Context,
    elaborator: &dyn Elaborator,
    open: &mut Vec<Open>,
    is_worth_it: IsWorthIt,
    tried: &mut BTreeSet<Changes>,
) {
    let of_each = open
        .iter()
        .map(|it| candidates::nearest_options(context.map, &it.distances));
    let distinct = BTreeSet::from_iter(of_each.filter(|it| !it.is_empty()));
    let distinct = Vec::from_iter(distinct);
    let mut groups = VecDeque::from([&distinct[..]]);
    for _ in 0..TRIES_WITH_NEAREST_OPTIONS {
        let Some(group) = groups.pop_front().filter(|it| !it.is_empty()) else {
            return;
        };
        let changes = Vec::from_iter(BTreeSet::from_iter(group.concat()));
        let is_new = tried.insert(changes.clone());
        let configuration = [Configuration::Parameters(changes)];
        let fails = !is_new || try_in_order(context, elaborator, &configuration, open, is_worth_it);
        if fails && group.len() > 1 {
            let (first, second) = group.split_at(group.len() / 2);
            groups.extend([first, second]);
        }
    }
}

fn try_macros(
    context: &Context,
    elaborator: &dyn Elaborator,
    open: &mut Vec<Open>,
    is_worth_it: IsWorthIt,
) {
    let mut near: Vec<(usize, &str)> = Vec::new();
    for (&name, &distance) in open.iter().flat_map(|open| &open.distances) {
        if distance <= MACRO_DISTANCE && context.map.names[name].is_signal {
            near.push((distance, &context.map.names[name].text));
        }
    }
    near.sort_unstable();
    let mut seen = BTreeSet::new();
    let macros = near
        .into_iter()
        .flat_map(|(_, signal)| elaborator.macros_around(signal));
    let macros = macros
        .filter(|name| seen.insert(name.clone()))
        .take(MAX_MACROS);
    try_in_order(
        context,
        elaborator,
        &Vec::from_iter(macros.map(Configuration::Macro)),
        open,
        is_worth_it,
    );
}

/// Each thread examines one configuration. A verdict may depend on which other goals are asked, so
/// once a suspicion has been excused, the later ones of the batch are examined again.
/// Returns whether a configuration could not be elaborated.
fn try_in_order(
    context: &Context,
    elaborator: &dyn Elaborator,
    configurations: &[Configuration],
    open: &mut Vec<Open>,
    is_worth_it: IsWorthIt,
) -> bool {
    let mut has_failed = false;
    for batch in configurations.chunks(rayon::current_num_threads()) {
        if !open.iter().any(is_worth_it) || context.stop.is_requested() {
            break;
        }
        let try_one = |configuration| {
            let netlist = elaborate(context, elaborator, configuration)?;
            Some((
                configuration,
                examine(context, &netlist, configuration, open),
                netlist,
            ))
        };
        let results: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .filter_map(try_one)
            .collect();
        has_failed |= results.len() < batch.len();
        for (configuration, mut signs, netlist) in results {
            if !open.iter().any(is_worth_it) {
                break;
            }
            if signs.len() != open.len() {
                signs = examine(context, &netlist, configuration, open);
            }
            take_out_excused(context, configuration, &signs, open);
        }
    }
    has_failed
}

fn elaborate(
    context: &Context,
    elaborator: &dyn Elaborator,
    configuration: &Configuration,
) -> Option<Netlist> {
    match configuration {
        Configuration::Parameters(changes) => {
            elaborator.with_parameters(&settings(context, changes))
        }
        Configuration::Macro(name) => {
            elaborator.with_macro_flipped(name, &settings(context, &Changes::new()))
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
fn describe(
    context: &Context,
    configuration: &Configuration,
    distances: &Distances,
) -> Option<String> {
    let changes = match configuration {
        Configuration::Parameters(changes) => changes,
        Configuration::Macro(name) => {
            return Some(format!("with the macro `{name}` set the other way"));
        }
    };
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

/// Looks for each suspicion's statement at work in another netlist.
fn examine(
    context: &Context,
    netlist: &Netlist,
    configuration: &Configuration,
    open: &[Open],
) -> Vec<Sign> {
    let other = context.of_witness(netlist);
    let goals_of = |open: &Open| {
        describe(context, configuration, &open.distances)?;
        subject::signs_of_life(open.suspicion, context.map, &other)
    };
    let goals: Vec<Vec<Formula>> = open
        .iter()
        .map(|open| goals_of(open).unwrap_or_default())
        .collect();
    signs::seek(&other, &goals)
}

fn take_out_excused(
    context: &Context,
    configuration: &Configuration,
    signs: &[Sign],
    open: &mut Vec<Open>,
) {
    for (open, sign) in open.iter_mut().zip(signs) {
        let with = describe(context, configuration, &open.distances).unwrap_or_default();
        match sign {
            Sign::Absent => {}
            Sign::Undecided => {
                context.count_undecided(1);
                open.suspicion
                    .excuse(format!("it could not be proved {with}"));
            }
            Sign::AtWork => {
                let otherwise = &open.suspicion.otherwise;
                let why = format!("it follows from the configuration: {otherwise} {with}");
                open.suspicion.excuse(why);
            }
        }
    }
    open.retain(|open| open.suspicion.is_unwanted());
}
