//! Words a group of invariants with one cause as a finding.

use rayon::prelude::*;

use super::blame::{self, Group};
use super::context::Context;
use super::finding::{Finding, Related, Severity};
use super::suspicion::{Clarity, Stake, Suspicion, related};
use super::words;
use crate::base::source::Location;
use crate::netlist::map::{Site, SiteKind};

const MAX_CONSEQUENCES: usize = 3;
const MAX_SIGNALS: usize = 24;

/// The member of a group that says the most to the designer.
pub fn headline(group: &Group, suspicions: &[Suspicion]) -> usize {
    let root = group.members[0];
    let rank = |&member: &usize| {
        (
            suspicions[member].stake < Stake::Loss,
            suspicions[member].clarity,
        )
    };
    let clearest = group
        .members
        .iter()
        .copied()
        .min_by_key(rank)
        .unwrap_or(root);
    // A count that is never reached explains more than the flag that waits for it.
    let is_flag = matches!(
        suspicions[clearest].clarity,
        Clarity::Register | Clarity::Output
    );
    if suspicions[root].clarity == Clarity::Number && is_flag {
        root
    } else {
        clearest
    }
}

pub fn hint(context: &Context, suspicion: &Suspicion) -> Finding {
    let places = std::iter::once(&suspicion.evidence)
        .chain(&suspicion.context)
        .cloned()
        .collect();
    Finding {
        severity: Severity::Hint,
        ..finding(context, places, &[suspicion])
    }
}

/// A warning if anything in the group is lost, and else information.
pub fn finding_of_group(context: &Context, group: &Group, suspicions: &[Suspicion]) -> Finding {
    let root = &suspicions[group.members[0]];
    let headline = &suspicions[headline(group, suspicions)];
    let mut members = vec![headline];
    members.extend(group.members.iter().map(|&member| &suspicions[member]));
    let is_harmless = members.iter().all(|member| member.stake < Stake::Loss);
    let mut finding = finding(
        context,
        places(context, group, root, headline, is_harmless),
        &members,
    );
    if is_harmless {
        finding.severity = Severity::Information;
    }
    let is_news = |member: &Suspicion| {
        member.invariant != headline.invariant && member.clarity != Clarity::Branch
    };
    let repeats = members.iter().filter(|member| {
        member.invariant == headline.invariant
            && member.evidence.location != headline.evidence.location
    });
    for repeat in repeats {
        if finding
            .related
            .iter()
            .all(|known| known.location != repeat.evidence.location)
            && finding.location != repeat.evidence.location
        {
            finding
                .related
                .push(related(&repeat.evidence.location, "the same holds here"));
        }
    }
    if is_news(root) {
        finding.notes.insert(0, format!("because {}", root.message));
    }
    let mut others: Vec<&Suspicion> = members[2..]
        .iter()
        .copied()
        .filter(|member| is_news(member))
        .collect();
    others.sort_by_key(|other| other.clarity);
    let mut consequences: Vec<String> = others
        .iter()
        .take(MAX_CONSEQUENCES)
        .map(|other| other.message.clone())
        .collect();
    if others.len() > MAX_CONSEQUENCES {
        consequences.push(format!("{} more", others.len() - MAX_CONSEQUENCES));
    }
    if !others.is_empty() {
        finding.notes.push(format!(
            "for the same reason, {}",
            words::list(&consequences, "and")
        ));
    }
    finding
}

/// Whether a condition is not the designer's, but one that Yosys made of an assignment to `array[index]`.
fn is_implicit(context: &Context, site: &Site) -> bool {
    let mut assignments = context
        .own_signals()
        .flat_map(|(_, signal)| &signal.assignments);
    let at = &site.location;
    let starts_there = |place: &Location| {
        (place.line, place.column, &place.file) == (at.line, at.column, &at.file)
    };
    site.kind == SiteKind::Condition && assignments.any(starts_there)
}

/// Two causes; the place that expects otherwise, which may itself be what is wrong; then a cause of another kind.
fn places(
    context: &Context,
    group: &Group,
    root: &Suspicion,
    headline: &Suspicion,
    is_harmless: bool,
) -> Vec<Related> {
    let site = |cause: &blame::Cause| &context.map.sites[cause.site];
    let mut causes: Vec<&blame::Cause> = Vec::new();
    for cause in &group.causes {
        let is_on_its_line = |other| site(other).location.is_on_line_of(&site(cause).location);
        let is_worth_showing = causes.is_empty() || !is_implicit(context, site(cause));
        if is_worth_showing && !causes.iter().copied().any(is_on_its_line) {
            causes.push(cause);
        }
    }
    let rest = causes.split_off(causes.len().min(2));
    let third = rest
        .iter()
        .find(|cause| site(cause).kind == SiteKind::Operator)
        .or(rest.first());
    let explained = |cause: &&blame::Cause| {
        let label = blame::label(context, cause, group, root);
        related(&site(cause).location, label)
    };
    // Each label takes a proof.
    let (first_two, third): (Vec<Related>, _) = rayon::join(
        || causes.par_iter().map(explained).collect(),
        || third.map(explained),
    );

    let mut places = Vec::from_iter(root.known_cause.iter().chain(&root.oddity).cloned());
    // Idle code is best shown where it is, as an editor fades it.
    if is_harmless {
        places.insert(0, headline.evidence.clone());
        if let Some(first) = first_two.first() {
            places[0].message.clone_from(&first.message);
        }
    }
    places.extend(first_two);
    places.push(root.evidence.clone());
    places.extend(third);
    places.push(headline.evidence.clone());
    // A front end may have folded the guilty operator away, and left no site.
    if causes.is_empty() && root.known_cause.is_none() {
        let subject = context
            .own_signals()
            .find(|(_, signal)| root.signals.first() == Some(&signal.name));
        places.extend(
            subject.map(|(_, signal)| related(signal.main_assignment(), "its value is made here")),
        );
    }
    places.extend(headline.context.iter().cloned());
    places
}

/// The first of `members` is the headline, and the first of `places` the finding's own.
fn finding(context: &Context, places: Vec<Related>, members: &[&Suspicion]) -> Finding {
    let headline = members[0];
    let mut related: Vec<Related> = Vec::new();
    for place in places {
        if !related
            .iter()
            .any(|other| other.location.is_on_line_of(&place.location))
        {
            related.push(place);
        }
    }
    let first = related.remove(0);
    let mut signals = distinct(members.iter().flat_map(|member| &member.signals));
    signals.truncate(MAX_SIGNALS);
    let mut aliases = distinct(
        members
            .iter()
            .flat_map(|member| std::iter::once(&member.invariant).chain(&member.aliases)),
    );
    aliases.retain(|alias| *alias != headline.invariant);
    let when = match (
        context.circuit.aig.latches().is_empty(),
        context.model.resets.is_empty(),
    ) {
        (true, _) => "proved for all inputs",
        (false, true) => "proved for every cycle",
        (false, false) => "proved for every cycle after reset",
    };
    Finding {
        rule: headline.rule,
        severity: Severity::Warning,
        module: context.map.module.clone(),
        message: headline.message.clone(),
        invariant: headline.invariant.clone(),
        identity: String::new(),
        shows_fault: false,
        aliases,
        is_fault_here: members.iter().any(|member| member.is_fault_here()),
        signals,
        location: first.location,
        label: first.message,
        related,
        notes: std::iter::once(when.to_owned())
            .chain(headline.notes.iter().cloned())
            .collect(),
        test: None,
    }
}

fn distinct<'t>(texts: impl Iterator<Item = &'t String>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    texts.filter(|text| seen.insert(*text)).cloned().collect()
}
