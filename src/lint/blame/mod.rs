//! Which piece of source an invariant is due to.
//!
//! One site at a time is left free. A site under which the invariant fails is a cause, and the
//! run that shows it is the bug-exposing test. Only sites that break the *proof* can break the
//! invariant, which leaves few to try; one whose run is too long to find stays a likely cause.

mod examine;
mod fold;
mod followers;
mod label;
mod suspects;

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::context::Context;
use super::formula::{Formula, edge};
use crate::base::source::Location;
use crate::engine::prove::Verdict;
use crate::lint::Rule;
use crate::lint::state_machine::state_tests;
use crate::lint::suspicion::Suspicion;
use crate::netlist::map::{Probe, Site, SiteId, SiteKind};
pub use fold::{Group, fold};
pub use label::label;
use suspects::Suspect;

const TICKS_PER_TRY: u64 = 400_000;
/// For conditions, and again for operators.
const MAX_TRIES: usize = 16;
const TRIES_PER_BATCH: usize = 4;
const ENOUGH_CAUSES: usize = 4;
const LARGE_CIRCUIT: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Cause {
    pub site: SiteId,
    pub change: Change,
    /// Whether a run was found in which the change breaks the invariant.
    pub is_shown: bool,
    distance: usize,
}

/// What it takes, at a site, to break the invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Suppress,
    Force,
    Both,
}

impl Cause {
    pub fn overrides(&self, context: &Context) -> Vec<Probe> {
        let site = &context.map.sites[self.site];
        match self.change {
            Change::Suppress => site.suppress.clone(),
            Change::Force => site.force.clone(),
            Change::Both => [&site.suppress[..], &site.force].concat(),
        }
    }
}

/// Says whether an edit touched a place. Such places are the first suspects.
pub type IsEdited<'a> = &'a (dyn Fn(&Location) -> bool + Sync);

/// The causes of a suspicion's invariant, likeliest first.
fn causes(
    context: &Context,
    suspicion: &Suspicion,
    suspects: &[Suspect],
    is_edited: IsEdited,
) -> Vec<Cause> {
    let sites = &context.map.sites;
    // With a reset or the test for a state overridden, a state machine can do almost anything.
    // But a label that keeps a value out is a test of the data.
    let state_tests = match suspicion.rule {
        Rule::UnreachableValue => BTreeSet::new(),
        _ => state_tests(context.map, &suspicion.branches),
    };
    let rank = |id: SiteId, distance: usize| {
        let site = &sites[id];
        (
            !is_edited(&site.location),
            site.kind == SiteKind::Boundary,
            site.kind == SiteKind::Operator,
            site.kind != SiteKind::Narrow,
            !site.is_own,
            // A function of a package serves other modules too, so the slip is likelier in its use.
            site.location.file != context.map.location.file,
            site.kind == SiteKind::Repetition,
            distance,
            state_tests.contains(&id) || is_reset(context, site),
            !guards_the_way_out(context, suspicion, site),
        )
    };
    let mut suspects = suspects.to_vec();
    suspects.sort_by_key(|suspect| (rank(suspect.site, suspect.distance), suspect.site));
    let (operators, conditions): (Vec<Suspect>, Vec<Suspect>) =
        suspects.iter().partition(|suspect| {
            matches!(
                sites[suspect.site].kind,
                SiteKind::Operator | SiteKind::Boundary
            )
        });
    let mut causes = Vec::new();
    for (suspects, enough) in [(conditions, ENOUGH_CAUSES), (operators, 1)] {
        let is_edit = |suspect: &Suspect| is_edited(&sites[suspect.site].location);
        if is_large(context) && causes.len() >= ENOUGH_CAUSES && !suspects.iter().any(is_edit) {
            break;
        }
        let mut lines = BTreeSet::new();
        for batch in suspects[..suspects.len().min(MAX_TRIES)].chunks(TRIES_PER_BATCH) {
            let found: Vec<Cause> = batch
                .par_iter()
                .filter_map(|&suspect| try_site(context, &suspicion.goal, suspect))
                .collect();
            lines.extend(
                found
                    .iter()
                    .filter(|cause| cause.is_shown || is_large(context))
                    .map(|cause| sites[cause.site].location.line),
            );
            causes.extend(found);
            if lines.len() >= enough {
                break;
            }
        }
    }
    // Any two registers would part if only one of them were reset.
    let is_trivial =
        |it: &Cause| it.change == Change::Force || suspicion.rule == Rule::CoupledRegisters;
    causes.retain(|it| !(is_trivial(it) && is_reset(context, &sites[it.site])));
    let enclosing = enclosing(context, &causes);
    causes.sort_by_key(|cause| {
        (
            rank(cause.site, cause.distance),
            enclosing.contains(&cause.site),
            !cause.is_shown,
            cause.change,
        )
    });
    // An assignment that does nothing is as likely a slip as the best of the conditions.
    if let Some(repetition) = causes
        .iter()
        .position(|cause| sites[cause.site].kind == SiteKind::Repetition && cause.is_shown)
        && repetition > 1
    {
        causes[1..=repetition].rotate_right(1);
    }
    causes
}

/// Any transition that is forced would leave a trap, but only some were written to.
fn guards_the_way_out(context: &Context, suspicion: &Suspicion, site: &Site) -> bool {
    let mut exits = suspicion
        .branches
        .iter()
        .map(|&it| &context.map.branches[it]);
    suspicion.rule == Rule::Trap && exits.any(|exit| exit.location.is_near(&site.location, 0))
}

/// A test of the wrong level is none, and may well be the slip.
fn is_reset(context: &Context, site: &Site) -> bool {
    let [term] = &site.terms[..] else {
        return false;
    };
    context.model.resets.iter().any(|reset| {
        context.map.signals[reset.signal].name == term.text && reset.is_active_high == term.value
    })
}

/// In a large circuit each try is slow, and seldom finds a run, so a likely cause must do.
fn is_large(context: &Context) -> bool {
    context.circuit.aig.nodes().len() > LARGE_CIRCUIT
}

fn try_site(context: &Context, goal: &Formula, suspect: Suspect) -> Option<Cause> {
    let attempt = |change: Change| {
        let cause = Cause {
            site: suspect.site,
            change,
            is_shown: false,
            distance: suspect.distance,
        };
        let mut relaxed = context.model.experiment(&cause.overrides(context)).aig;
        match context
            .decide_within(&mut relaxed, [goal], TICKS_PER_TRY)
            .pop()?
        {
            Verdict::Proved(_) => None,
            verdict => Some(Cause {
                is_shown: verdict != Verdict::Undecided,
                ..cause
            }),
        }
    };
    if context.map.sites[suspect.site].suppress.is_empty() {
        return attempt(Change::Force);
    }
    let both = attempt(Change::Both)?;
    if !both.is_shown && is_large(context) {
        return Some(both);
    }
    let mut single = [Change::Suppress, Change::Force]
        .into_iter()
        .filter_map(attempt);
    Some(
        single
            .find(|cause| cause.is_shown || !both.is_shown)
            .unwrap_or(both),
    )
}

/// The causes whose condition contains another cause. The smaller one is the better answer.
fn enclosing(context: &Context, causes: &[Cause]) -> Vec<SiteId> {
    if causes.len() < 2 {
        return Vec::new();
    }
    let sites = &context.map.sites;
    let free: Vec<Probe> = causes
        .iter()
        .flat_map(|cause| sites[cause.site].force.iter().copied())
        .collect();
    let relaxed = context.model.experiment(&free).aig;
    let contains_another = |cause: &&Cause| {
        let support = relaxed.support(&Vec::from_iter(
            sites[cause.site].value.map(|value| edge(&relaxed, value)),
        ));
        let mut others = causes.iter().filter(|other| {
            other.site != cause.site && sites[other.site].kind != SiteKind::Operator
        });
        others.any(|other| {
            sites[other.site]
                .force
                .iter()
                .any(|&force| support.binary_search(&edge(&relaxed, force)).is_ok())
        })
    };
    causes
        .iter()
        .filter(contains_another)
        .map(|cause| cause.site)
        .collect()
}
