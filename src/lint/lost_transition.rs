//! A state that a `case` lists, and that no assignment leads to. The transition is missing or has
//! another target, so no condition is to blame.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::context::Context;
use super::finding::Related;
use super::formula::Formula;
use super::suspicion::related;
use crate::netlist::map::{BranchForm, Mention, Usage, Write, WriteKind};

const MAX_GUESSES: usize = 2;

/// Whether the arm of this mention assigns the register that it decodes. A state leads on to
/// another, and a row of a table does not.
pub fn leads_on(context: &Context, mention: &Mention) -> bool {
    mention.branch.is_some_and(|branch| {
        let mut work = context.map.branches[branch].work.iter();
        work.any(|work| work.register == Some(mention.signal))
    })
}

/// The label of a state that no assignment names, best in the `case` that chooses the next state.
/// `mentions` are all those of one value.
pub fn label<'m>(context: &Context, mentions: &[&'m Mention]) -> Option<&'m Mention> {
    if mentions.iter().any(|it| it.usage == Usage::Assigned) {
        return None;
    }
    let labels = mentions.iter().copied().filter(|it| is_label(it));
    labels.min_by_key(|label| !leads_on(context, label))
}

fn is_label(mention: &Mention) -> bool {
    matches!(mention.usage, Usage::Decoded(_))
}

/// Whether the bits that this label decodes are only given constants, and never its value.
pub fn is_never_assigned(context: &Context, label: &Mention) -> bool {
    let is_elsewhere =
        |bits: &Range<usize>| bits.end <= label.bits.start || label.bits.end <= bits.start;
    let mut writes = Vec::from_iter(&context.map.signals[label.signal].writes);
    writes.retain(|it| it.kind != WriteKind::Hold && !it.bits.as_ref().is_some_and(is_elsewhere));
    let gives_another =
        |write: &&Write| constant_in(write, &label.bits).is_some_and(|value| value != label.value);
    !writes.is_empty() && writes.iter().all(gives_another)
}

/// The constant that a write gives all of these bits, if it does.
fn constant_in(write: &Write, bits: &Range<usize>) -> Option<u64> {
    let (WriteKind::Constant(Some(value)), Some(written)) = (&write.kind, &write.bits) else {
        return None;
    };
    let offset = bits.start.checked_sub(written.start)?;
    let is_known = bits.end <= written.end && offset + bits.len() < u64::BITS as usize;
    is_known.then(|| value >> offset & ((1 << bits.len()) - 1))
}

/// Where the transition may belong: in a state that names no next one, or in place of another.
pub fn guesses(context: &Context, label: &Mention, spoken: &str) -> Vec<Related> {
    let mut mentions = Vec::from_iter(&context.map.mentions);
    mentions.retain(|it| it.signal == label.signal && it.bits == label.bits);
    let mut guesses = Vec::from_iter(dead_end(context, &mentions, label).map(|state| {
        let question = format!("this names no next state: was it meant to lead to {spoken}?");
        related(&state.location, question)
    }));
    for transition in slips(context, &mentions, label).iter().take(MAX_GUESSES) {
        let question = format!("was this meant to lead to {spoken}?");
        guesses.push(related(&transition.location, question));
    }
    guesses
}

fn is_dead(context: &Context, mention: &Mention) -> bool {
    mention.branch.is_some_and(|branch| {
        context.is_proved(&Formula::any_of(&context.map.branches[branch].taken))
    })
}

/// The transitions that may have the wrong target, likeliest first. States are mostly written in
/// the order in which they follow, and the first follows the last.
fn slips<'m>(context: &Context, mentions: &[&'m Mention], lost: &Mention) -> Vec<&'m Mention> {
    let is_in_a_case = |transition: &Mention| {
        let mut around = context.map.branches_around(transition.branch);
        around.any(|branch| matches!(branch.form, BranchForm::CaseItem | BranchForm::Default))
    };
    let mut transitions = mentions.to_vec();
    transitions.retain(|it| it.usage == Usage::Assigned);
    // A wrong target is a state that was meant to be reached in another way.
    let entries = |value: u64| transitions.iter().filter(|it| it.value == value).count();
    let mut slips = transitions.clone();
    slips.retain(|it| is_in_a_case(it) && !is_dead(context, it) && entries(it.value) > 1);
    slips.sort_by_key(|it| (it.location > lost.location, Reverse(&it.location)));
    slips
}

/// The label nearest to `lost` of a state that is entered, and that assigns no other.
fn dead_end<'m>(
    context: &Context,
    mentions: &[&'m Mention],
    lost: &Mention,
) -> Option<&'m Mention> {
    let transitions = || mentions.iter().filter(|it| it.usage == Usage::Assigned);
    let labels = || mentions.iter().copied().filter(|it| is_label(it));
    let is_left = |label: &Mention| {
        let mut exits = transitions().filter(|next| next.value != label.value);
        exits.any(|exit| {
            let mut around = context.map.ids_around(exit.branch);
            around.any(|branch| Some(branch) == label.branch)
        })
    };
    let left: BTreeSet<u64> = labels()
        .filter(|label| is_left(label))
        .map(|label| label.value)
        .collect();
    if left.is_empty() {
        return None;
    }
    labels()
        .filter(|label| !left.contains(&label.value) && !is_dead(context, label))
        .filter(|label| transitions().any(|entry| entry.value == label.value))
        .min_by_key(|label| label.location.line.abs_diff(lost.location.line))
}
