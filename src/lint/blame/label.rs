//! Says what a cause does, in the design's own terms.
//!
//! The parts of the guilty condition are set against those of the conditions around it. Whatever
//! the label says of them has been proved.

use super::{Cause, Change, Group};
use crate::engine::prove::Verdict;
use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::state_machine::state_tests;
use crate::lint::suspicion::Suspicion;
use crate::netlist::map::{Site, SiteId, SiteKind, Term};

const TICKS_PER_CLAIM: u64 = 100_000;
const MAX_CLAIMS: usize = 32;
/// A longer condition is called "this condition".
const LONGEST_QUOTE: usize = 60;

/// Something to say, and what must never be true for it to hold.
struct Claim {
    words: String,
    never: Formula,
}

pub fn label(context: &Context, cause: &Cause, group: &Group, root: &Suspicion) -> String {
    let site = &context.map.sites[cause.site];
    let otherwise = &root.otherwise;
    match site.kind {
        SiteKind::Narrow => format!(
            "{} is too narrow: with more bits, {otherwise}",
            quoted(site, "this")
        ),
        SiteKind::Operator => format!(
            "{otherwise} if {} gave another value",
            quoted(site, "this operator")
        ),
        SiteKind::Boundary => format!(
            "{otherwise} if this child gave {} another value",
            quoted(site, "its output")
        ),
        SiteKind::Repetition => format!(
            "{} only repeats the default; with the opposite, {otherwise}",
            quoted(site, "this")
        ),
        _ if site.is_write => match cause.change {
            Change::Suppress => format!("{otherwise} if this write were not made just then"),
            _ => format!("{otherwise} if this write were made at the right moment"),
        },
        _ if root.rule == Rule::UnreachableValue => {
            format!("{} keeps it out", quoted(site, "this condition"))
        }
        _ => first_proved(context, claims(context, cause, group, root)).unwrap_or_else(|| {
            let condition = quoted(site, "this condition");
            match cause.change {
                Change::Suppress => format!("{otherwise} if {condition} did not hold just then"),
                _ => format!("{otherwise} if {condition} held at the right moment"),
            }
        }),
    }
}

fn quoted(site: &Site, instead: &str) -> String {
    if site.text.is_empty() || site.text.len() > LONGEST_QUOTE {
        instead.into()
    } else {
        format!("`{}`", site.text)
    }
}

fn first_proved(context: &Context, mut claims: Vec<Claim>) -> Option<String> {
    claims.truncate(MAX_CLAIMS);
    let goals = claims.iter().map(|claim| &claim.never);
    let verdicts = context.decide_within(&mut context.circuit.aig.clone(), goals, TICKS_PER_CLAIM);
    let first = verdicts
        .iter()
        .position(|verdict| matches!(verdict, Verdict::Proved(_)))?;
    Some(claims.swap_remove(first).words)
}

fn is_never_met(context: &Context, term: &Term) -> bool {
    let claim = Claim {
        words: String::new(),
        never: holds(term, true),
    };
    !context.simulation.has_seen(term.probe, term.value)
        && first_proved(context, vec![claim]).is_some()
}

/// The most telling first.
fn claims(context: &Context, cause: &Cause, group: &Group, root: &Suspicion) -> Vec<Claim> {
    let map = context.map;
    let site = &map.sites[cause.site];
    let around = root
        .branches
        .iter()
        .flat_map(|&branch| map.branches_around(Some(branch)));
    let needed: Vec<SiteId> = around.filter_map(|branch| branch.site).collect();
    let mut claims = Vec::new();
    if cause.change != Change::Force {
        for &other in needed.iter().filter(|&&other| other != cause.site) {
            let other = &map.sites[other];
            let Some((mine, theirs)) = whole(site).zip(whole(other)) else {
                continue;
            };
            // Anything holds whenever something does that never does.
            if is_never_met(context, &theirs) {
                continue;
            }
            let words = if mine.text != theirs.text {
                // A part of an expression competes with nothing.
                let outcome = if site.kind == SiteKind::Term {
                    ""
                } else {
                    ", and wins"
                };
                format!(
                    "`{}` holds whenever `{}` does{outcome}",
                    mine.text, theirs.text
                )
            } else if site.location != other.location {
                format!(
                    "`{}` is tested on line {} too, and this test wins",
                    mine.text, other.location.line
                )
            } else {
                continue;
            };
            claims.push(Claim {
                words,
                never: Formula::All(vec![holds(&theirs, true), holds(&mine, false)]),
            });
        }
    }
    if cause.change == Change::Suppress {
        claims.extend(whole(site).map(|term| Claim {
            words: format!("`{}` always holds", term.text),
            never: holds(&term, false),
        }));
        return claims;
    }
    // That the subject itself never moves is the finding, and no reason for it.
    let is_news = |term: &Term| !term.is_name || root.signals.first() != Some(&term.text);
    let own: Vec<Term> = terms(site).into_iter().filter(is_news).collect();
    let mut others: Vec<Term> = Vec::new();
    // Nor is it news that one state excludes another.
    let labels = state_tests(map, &root.branches);
    let mut related = needed;
    related.extend(group.causes.iter().map(|other| other.site));
    related.retain(|other| !labels.contains(other) || !labels.contains(&cause.site));
    for other in std::iter::once(cause.site).chain(related) {
        for term in terms(&map.sites[other]).into_iter().filter(is_news) {
            if !others.contains(&term) {
                others.push(term);
            }
        }
    }
    let is_possible = |term: &Term| context.simulation.has_seen(term.probe, term.value);
    for term in own.iter().filter(|term| !is_possible(term)) {
        let words = if term.is_name {
            format!("`{}` is never {}", term.text, u8::from(term.value))
        } else {
            format!(
                "`{}` {} holds",
                term.text,
                if term.value { "never" } else { "always" }
            )
        };
        claims.push(Claim {
            words,
            never: holds(term, true),
        });
    }
    for mine in own.iter().filter(|term| is_possible(term)) {
        for theirs in others
            .iter()
            .filter(|term| is_possible(term) && term.probe != mine.probe)
        {
            claims.push(Claim {
                words: format!("{} only when {}", phrase(theirs, true), phrase(mine, false)),
                never: Formula::All(vec![holds(mine, true), holds(theirs, true)]),
            });
        }
    }
    claims.extend(whole(site).map(|term| Claim {
        words: format!("`{}` never holds", term.text),
        never: holds(&term, true),
    }));
    claims
}

/// A site's probes are those of its first copy, so nothing is said of one that a loop repeats.
fn whole(site: &Site) -> Option<Term> {
    if site.suppress.len() != 1 || site.text.is_empty() || site.text.len() > LONGEST_QUOTE {
        return None;
    }
    Some(Term {
        text: site.text.clone(),
        is_name: false,
        probe: site.value?,
        value: true,
    })
}

fn terms(site: &Site) -> Vec<Term> {
    if site.terms.is_empty() || site.suppress.len() != 1 {
        return Vec::from_iter(whole(site));
    }
    site.terms
        .iter()
        .filter(|term| term.text.len() <= LONGEST_QUOTE)
        .cloned()
        .collect()
}

fn holds(term: &Term, is_met: bool) -> Formula {
    Formula::Bit(term.probe, term.value == is_met)
}

fn phrase(term: &Term, is_met: bool) -> String {
    match (term.is_name, term.value == is_met) {
        (true, value) => format!("`{}` is {}", term.text, u8::from(value)),
        (false, true) => format!("`{}` holds", term.text),
        (false, false) => format!("`{}` does not hold", term.text),
    }
}
