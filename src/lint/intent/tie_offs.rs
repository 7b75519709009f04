//! A tie-off, a literal switch, an `assume` or a trap for illegal states excuses what it switches off.

use super::candidates;
use super::idle_outputs::{self, IdleOutput};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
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
    let tied = context.overrides(|site| site.is_optional && site.setting == Setting::TieOff);
    let mut excused = fallen(context, &tied, data);
    if !control.is_empty() {
        let fixed = fixed_by_the_source(context, &idle_outputs::all(context));
        excused.extend(not_due_to_a_circle(
            context,
            fallen(context, &fixed, control),
        ));
    }
    for suspicion in excused {
        if suspicion.stake != Stake::LossHere {
            suspicion.excuse(
                "it follows from a tied-off signal, a constant switch, a catch-all or an `assume`",
            );
        }
    }
}

/// Leaves out the module's own losses that come of two children waiting for each other, and says so in a note.
fn not_due_to_a_circle<'s>(
    context: &Context,
    all: Vec<&'s mut Suspicion>,
) -> Vec<&'s mut Suspicion> {
    let is_own_loss = |it: &Suspicion| it.stake == Stake::Loss && !it.is_in_child;
    if !all.iter().any(|it| is_own_loss(it)) {
        return all;
    }
    let Some(circle) = idle_outputs::circle(context) else {
        return all;
    };
    let (losses, mut others): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| is_own_loss(it));
    let fixed = fixed_by_the_source(context, &circle.outside);
    let have_fallen = falls(
        context,
        &fixed,
        &Vec::from_iter(losses.iter().map(|it| &**it)),
    );
    let [one, other] = circle.flags;
    for (loss, has_fallen) in losses.into_iter().zip(have_fallen) {
        if has_fallen {
            others.push(loss);
        } else {
            loss.notes
                .push(format!("`{one}` and `{other}` wait for each other"));
        }
    }
    others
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
        &[
            switched,
            fixed_by_the_source(context, &idle_outputs::all(context)),
        ]
        .concat(),
        suspicions,
    )
}

/// Those that can no longer be proved once these overrides are free, and nothing is assumed.
fn fallen<'s>(
    context: &Context,
    free: &[Probe],
    suspicions: Vec<&'s mut Suspicion>,
) -> Vec<&'s mut Suspicion> {
    if suspicions.is_empty() || free.is_empty() && context.circuit.aig.constraints.is_empty() {
        return Vec::new();
    }
    let have_fallen = falls(
        context,
        free,
        &Vec::from_iter(suspicions.iter().map(|it| &**it)),
    );
    let judged = suspicions.into_iter().zip(have_fallen);
    judged
        .filter_map(|(it, has_fallen)| has_fallen.then_some(it))
        .collect()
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
fn fixed_by_the_source(context: &Context, idle: &[IdleOutput]) -> Vec<Probe> {
    let mut free = context.overrides(|site| site.is_optional && site.setting != Setting::Parameter);
    free.extend(idle.iter().map(|output| output.flip));
    free.extend(ways_into_traps(context));
    free
}

/// The overrides that lead into the dead catch-alls which raise an alarm.
fn ways_into_traps(context: &Context) -> Vec<Probe> {
    let is_trap = |branch: &&Branch| {
        branch.is_catch_all
            && context.is_proved(&Formula::any_of(&branch.taken))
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
