//! Bits that are lost within one expression.

use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Fault, Stake, Suspicion, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{EarlyCast, EarlyWrap, Loss, LostBits};

const IS_NARROW: &str = "this is only as wide as its operands and its target: widen an operand";

pub fn of_lost_bits(lost: &LostBits) -> Suspicion {
    let LostBits {
        text,
        target,
        kept,
        needed,
        ..
    } = lost;
    let is_cut = format!("`{text}` needs {needed} bits, but is cut to {kept}");
    let fills_one_bit = format!("`{text}` gives only 1 of the {needed} bits of `{target}`");
    let (message, why) = match lost.cause {
        Loss::Vanishes => (
            format!("`{text}` is always 0"),
            format!(
                "this is worked out in {needed}-bit whole numbers, and nothing of the signal is left"
            ),
        ),
        Loss::BeforeShift => (format!("{is_cut} before the shift"), IS_NARROW.to_owned()),
        Loss::Braces => (
            is_cut,
            "in braces, this does not take the width of its target".to_owned(),
        ),
        Loss::Mask => (
            format!("only 1 of {needed} bits gets through the `&` with `{text}`"),
            format!("this has one bit, and is filled up with zeros: repeat it {needed} times"),
        ),
        Loss::Logical => (
            fills_one_bit,
            "`!`, `&&` and `||` give 0 or 1: was `~`, `&` or `|` meant?".to_owned(),
        ),
        Loss::AboveTarget => (
            format!("`{text}` does not reach `{target}`"),
            format!("the parts to the right of this fill all {kept} bits"),
        ),
        Loss::ScalarResult => (
            fills_one_bit,
            "the function is declared with no range".to_owned(),
        ),
        Loss::ScalarArgument => (
            format!("only 1 of the {needed} bits of `{text}` reaches the function"),
            "its input is declared with no range".to_owned(),
        ),
        Loss::Sign => (
            format!("`{text}` never shifts the sign in"),
            "an unsigned operand beside it makes this unsigned: put the shift in braces".to_owned(),
        ),
    };
    let invariant = match lost.cause {
        Loss::Vanishes => format!("{needed}'({text}) == 0"),
        Loss::AboveTarget => format!("$bits({target}) == {kept}"),
        Loss::ScalarArgument => format!("$bits({text}) > {kept}"),
        _ => format!("$bits({text}) <= {kept}"),
    };
    let cause = related(&lost.location, why);
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Output,
        signals: lost.signals.clone(),
        known_cause: Some(cause.clone()),
        ..Suspicion::new(Rule::CutValue, Formula::NEVER, message, invariant, cause)
    }
}

pub fn of_early_cast(context: &Context, cast: &EarlyCast) -> Suspicion {
    let target = &context.map.signals[cast.target];
    let top = target.bits.len().saturating_sub(cast.shift)..target.bits.len();
    let zeros = Pattern::of_value(0, top.clone());
    let cause = related(
        &cast.location,
        format!(
            "the cast in `{}` drops the bits that the shift would bring down",
            cast.text
        ),
    );
    let message = format!("`{}` is always 0", target.slice(top));
    let suspicion = Suspicion::new(
        Rule::CutValue,
        zeros.formula(target).negated(),
        message,
        zeros.test(target, true),
        cause.clone(),
    );
    Suspicion {
        stake: Stake::LossHere,
        known_cause: Some(cause),
        ..suspicion.about(target)
    }
}

pub fn of_early_wrap(context: &Context, wrap: &EarlyWrap) -> Fault {
    let EarlyWrap { text, width, .. } = wrap;
    let mut conditions = vec![Formula::Bit(wrap.overflows, true), context.outside_reset()];
    let branch = wrap.branch.map(|branch| &context.map.branches[branch]);
    conditions.extend(branch.map(|branch| Formula::any_of(&branch.taken)));
    Fault {
        goal: Formula::All(conditions),
        severity: Severity::Warning,
        message: format!("`{text}` can overflow its {width} bits before the shift"),
        property: format!("{width}'({text}) == 64'({text})"),
        places: vec![related(&wrap.location, IS_NARROW)],
        signals: wrap.signals.clone(),
    }
}
