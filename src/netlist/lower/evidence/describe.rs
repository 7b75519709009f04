//! An arm in the designer's words.

use crate::netlist::map::{Branch, BranchForm};
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{ArmId, ChoiceKind, Expr, Switch};

/// In a longer `case`, a row's condition does not name earlier rows if none can hide it, as that
/// text grows with their square. In a shorter one it does, and baselines hold that text.
const MOST_ROWS_SPELT_OUT: usize = 64;
/// In a longer one still, a pattern that may be hidden names only the patterns that it overlaps.
const MOST_PATTERNS_SPELT_OUT: usize = 512;

/// `is_exclusive` says that no earlier arm matches when this one does.
pub fn describe(source: &ModuleSource, id: ArmId, is_exclusive: bool) -> Branch {
    let syntax = source.syntax();
    let arm = &syntax.arms[id];
    let choice = syntax.choice_of(id);
    let subject = source.quote(&choice.subject.extent);
    let (form, label) = match (choice.kind, arm.is_fallback) {
        (ChoiceKind::Ternary, false) => (BranchForm::FirstValue, format!("{subject} ? ...")),
        (ChoiceKind::Ternary, true) => (BranchForm::SecondValue, format!("{subject} ? ... : ...")),
        (ChoiceKind::Case { .. }, false) => (BranchForm::CaseItem, source.quote(&arm.heading)),
        (ChoiceKind::Case { .. }, true) => (BranchForm::Default, "default".into()),
        (_, false) => (BranchForm::If, source.quote(&arm.heading)),
        (_, true) => (BranchForm::Else, "else".into()),
    };
    let is_continued = || {
        syntax
            .choices
            .iter()
            .any(|inner| inner.continues_chain && inner.surroundings.arm == Some(id))
    };
    let mut read = syntax.tested_by(id);
    read.retain(|&symbol| syntax.symbols[symbol].is_signal());
    Branch {
        location: source.locate(&arm.heading),
        form,
        is_catch_all: arm.is_fallback
            && (form == BranchForm::Default || choice.continues_chain)
            && !is_continued(),
        is_optional: source
            .influences
            .switches_of_arm(syntax, id)
            .contains(&Switch::Literal),
        label,
        condition: condition(source, id, is_exclusive),
        reads: read
            .iter()
            .map(|&symbol| syntax.symbols[symbol].name.clone())
            .collect(),
        is_bound: choice.subject.ordered().is_some() && read.len() == 1,
        names: source.names(syntax.guards(Some(id))),
        ..Branch::default()
    }
}

/// Can be an operand of `&&` as it stands.
fn condition(source: &ModuleSource, id: ArmId, is_exclusive: bool) -> String {
    let syntax = source.syntax();
    let choice = syntax.choice_of(id);
    let is_fallback = syntax.arms[id].is_fallback;
    let ChoiceKind::Case { has_wildcards } = choice.kind else {
        let binds_loosely = source.quote(&choice.subject.extent).contains(['|', '?']);
        return if is_fallback {
            format!("!{}", source.quote_operand(&choice.subject))
        } else if binds_loosely || choice.kind == ChoiceKind::Ternary {
            source.quote_operand(&choice.subject)
        } else {
            source.quote(&choice.subject.extent)
        };
    };
    let test = |arm: ArmId| {
        let equals = if has_wildcards { "==?" } else { "==" };
        let of_label = |label: &Expr| {
            let subject = source.quote_operand(&choice.subject);
            match source.quote(&label.extent) {
                range if range.starts_with('[') => format!("{subject} inside {{{range}}}"),
                _ => format!("{subject} {equals} {}", source.quote_operand(label)),
            }
        };
        syntax.arms[arm]
            .labels
            .iter()
            .map(of_label)
            .collect::<Vec<String>>()
            .join(" || ")
    };
    let values = |arm: ArmId| -> Option<Vec<i128>> {
        syntax.arms[arm]
            .labels
            .iter()
            .map(|label| source.constants.value(label))
            .collect()
    };
    let own_values = values(id);
    // A label is spelt out with those before it only where one of them could be what hides it.
    let may_hide = |other: ArmId| match (&own_values, values(other)) {
        (Some(mine), Some(theirs)) if !is_fallback => {
            mine.iter().any(|value| theirs.contains(value))
        }
        _ => true,
    };
    let is_apart = |other: ArmId| {
        let texts = |arm: ArmId| {
            let labels = syntax.arms[arm].labels.iter();
            labels.map(|label| source.preprocessed(&label.extent))
        };
        choice.arms.len() > MOST_PATTERNS_SPELT_OUT
            && !is_fallback
            && texts(id).all(|mine| texts(other).all(|theirs| differ_in_a_bit(mine, theirs)))
    };
    let stands_alone = is_exclusive && choice.arms.len() > MOST_ROWS_SPELT_OUT;
    let rivals = if stands_alone { &[] } else { &choice.arms[..] };
    let tried_first = rivals
        .iter()
        .copied()
        .filter(|&other| !syntax.arms[other].is_fallback && (is_fallback || other < id));
    let mut terms: Vec<String> = tried_first
        .filter(|&other| !is_apart(other) && may_hide(other))
        .map(|other| format!("!({})", test(other)))
        .collect();
    if !is_fallback {
        let is_single = !has_wildcards && syntax.arms[id].labels.len() == 1;
        terms.push(if is_single {
            test(id)
        } else {
            format!("({})", test(id))
        });
    }
    terms.join(" && ")
}

/// Whether both are sized binary literals, and one has a 0 where the other has a 1.
fn differ_in_a_bit(a: &str, b: &str) -> bool {
    let (Some(a), Some(b)) = (binary_digits(a), binary_digits(b)) else {
        return false;
    };
    a.zip(b).any(|it| matches!(it, (b'0', b'1') | (b'1', b'0')))
}

/// The lowest first.
fn binary_digits(literal: &str) -> Option<impl Iterator<Item = u8>> {
    let (size, digits) = literal.split_once("'b")?;
    let is_plain = digits.bytes().all(|digit| b"01?xXzZ_".contains(&digit));
    let size = size.parse().ok().filter(|_| is_plain)?;
    Some(digits.bytes().rev().filter(|&it| it != b'_').take(size))
}
