//! A tie-off, a literal switch, an `assume` or a trap for illegal states excuses what it switches off.

use super::candidates;
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::idle_outputs;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Stake, Suspicion};
use crate::netlist::map::{Branch, Probe, Setting, Site};

/// A proof that still stands is as easy as it was, so what takes long has fallen.
const TICKS_PER_GOAL: u64 = 400_000;

pub fn excuse(context: &Context, suspicions: &mut [Suspicion]) {
    let (data, control): (Vec<&mut Suspicion>, Vec<&mut Suspicion>) = suspicions
        .iter_mut()
        .filter(|suspicion| suspicion.is_unwanted() && suspicion.goal != Formula::NEVER)
        .partition(|suspicion| suspicion.subject == Subject::Data);
    let why = "it follows from a tied-off signal, a constant switch, a catch-all or an `assume`";
    if !data.is_empty() {
        let tied = context.overrides(|site| site.is_optional && site.setting == Setting::TieOff);
        excuse_fallen(context, &tied, data, why);
    }
    if !control.is_empty() {
        excuse_fallen(context, &fixed_by_the_source(context), control, why);
    }
}

/// What follows from a fault needs no other configuration to explain it.
pub fn mark_consequences_of_faults(context: &Context, suspicions: &mut [Suspicion]) {
    let faults = suspicions
        .iter()
        .filter(|suspicion| suspicion.stake == Stake::LossHere);
    let sites = faults.flat_map(|fault| &fault.dependants);
    let free: Vec<Probe> = sites
        .flat_map(|&site| context.map.sites[site].overrides())
        .collect();
    let others: Vec<&mut Suspicion> = suspicions
        .iter_mut()
        .filter(|suspicion| matches!(suspicion.stake, Stake::Harmless | Stake::Loss))
        .collect();
    if free.is_empty() || others.is_empty() {
        return;
    }
    let fallen = falls(
        context,
        &free,
        &others.iter().map(|other| &**other).collect::<Vec<_>>(),
    );
    for (suspicion, has_fallen) in others.into_iter().zip(fallen) {
        suspicion.follows_from_fault = has_fallen;
    }
}

/// For what is not worth another elaboration, or cannot have one: every parameter may do anything.
pub fn may_follow_from_parameters(context: &Context, suspicions: &[&Suspicion]) -> Vec<bool> {
    let is_switched = |site: &Site| {
        let mut constants = site.names.clone();
        constants.retain(|&name| !context.map.names[name].is_signal);
        let mut sources = candidates::distances(context.map, &constants).into_keys();
        let names_opaque = sources.any(|name| candidates::is_opaque(context.map, name));
        site.is_optional && site.setting == Setting::Parameter || names_opaque
    };
    let switched = context.overrides(is_switched);
    if switched.is_empty() || suspicions.is_empty() {
        return vec![false; suspicions.len()];
    }
    falls(
        context,
        &[switched, fixed_by_the_source(context)].concat(),
        suspicions,
    )
}

/// For a rule that has no statement which another elaboration could show at work.
pub fn may_follow_from_settings(context: &Context, suspicion: &Suspicion) -> bool {
    let settings = context.overrides(|site| site.is_optional);
    falls(context, &settings, &[suspicion])[0]
}

fn excuse_fallen(context: &Context, free: &[Probe], suspicions: Vec<&mut Suspicion>, why: &str) {
    if free.is_empty() && context.circuit.aig.constraints.is_empty() {
        return;
    }
    let fallen = falls(
        context,
        free,
        &suspicions
            .iter()
            .map(|suspicion| &**suspicion)
            .collect::<Vec<_>>(),
    );
    for (suspicion, has_fallen) in suspicions.into_iter().zip(fallen) {
        if has_fallen && suspicion.stake != Stake::LossHere {
            suspicion.excuse(why);
        }
    }
}

fn falls(context: &Context, free: &[Probe], suspicions: &[&Suspicion]) -> Vec<bool> {
    let mut relaxed = context.model.relaxed(free, false).aig;
    let goals = suspicions.iter().map(|suspicion| &suspicion.goal);
    let verdicts = context.decide_within(&mut relaxed, goals, TICKS_PER_GOAL);
    verdicts
        .iter()
        .map(|verdict| !matches!(verdict, Verdict::Proved(_)))
        .collect()
}

/// The overrides of all that the source holds still on purpose.
fn fixed_by_the_source(context: &Context) -> Vec<Probe> {
    let mut free = context.overrides(|site| site.is_optional && site.setting != Setting::Parameter);
    // An output of a child that never moves is a tie-off to its parent. If that is a fault, the child has the finding.
    free.extend(idle_outputs::all(context).iter().map(|output| output.flip));
    free.extend(ways_into_traps(context));
    free
}

/// The overrides that lead into the dead catch-alls which raise an alarm.
fn ways_into_traps(context: &Context) -> Vec<Probe> {
    let is_trap = |branch: &&Branch| {
        branch.is_catch_all
            && context.is_dead(branch)
            && !branch.work.iter().all(|work| context.restores(work))
    };
    let earlier = context
        .map
        .branches
        .iter()
        .filter(is_trap)
        .flat_map(|branch| &branch.earlier);
    earlier
        .flat_map(|&site| context.map.sites[site].suppress.iter().copied())
        .collect()
}
