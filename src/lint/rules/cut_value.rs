use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{
    Bottleneck, CutConstant, EarlyCast, EarlyWrap, Loss, LostBits, NarrowChild, Narrowing,
};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    faults: Some(faults),
    ..Definition::new("cut-value", DOC)
};

const DOC: &str = "\
A value does not fit where it goes: a constant that a cast, a slice or a declaration cuts, or a signal that loses its top bits.

```verilog
localparam BITS = $clog2(LENGTH);       // 5, for a LENGTH of 32
if (place < BITS'(LENGTH)) ...          // compares with 0
```

```verilog
localparam BITS = $clog2(LENGTH + 1);
```

It also finds:

- An output that shows a full queue as empty.
- `4'd200`: a number that does not fit its own size.
- A signal that is narrower than the one bus that drives it and the one that it drives, unless it is a short register that is read back among others.
- A child between two wider buses, whose width parameter was left at its default.
- A function's result or input whose range is missing.
- `8'(wide) >> 4` and `(a * b) >> 8`: the top bits are gone before the shift. For `(a + b) >> 1` in under 32 bits, a run must show the overflow.
- `byte >> 8`, `byte / 256` and `a * (3 / 4)`: nothing is left, and no parameter changes that.
- `{carry, sum} <= {a + b}` and `{1'b1 << n}`: braces keep a value from growing.
- `bus & enable`, `bus & !other` and `bus <= a && b`: only the lowest bit is left.
- `q <= {bit, q}`: a whole signal lies above the target, and no parameter makes room for it.
- `sign ? $signed(a) >>> n : a >> n`: the unsigned value makes both shifts fill with zeros.

A pointer that wraps, a constant that is added or subtracted, a mask, a slice that takes a field, and a logical operation among
the others of an ALU stay silent.
";

const BOUND_TICKS: u64 = 400_000;
const IS_NARROW: &str = "this is only as wide as its operands and its target: widen an operand";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let hazards = &context.map.hazards;
    let casts = hazards
        .early_casts
        .iter()
        .map(|cast| of_early_cast(context, cast));
    hazards
        .cut_constants
        .iter()
        .map(of_constant)
        .chain(casts)
        .chain(hazards.bottlenecks.iter().map(of_bottleneck))
        .chain(hazards.narrow_children.iter().map(of_narrow_child))
        .chain(hazards.lost_bits.iter().map(of_lost_bits))
        .map(Inquiry::of)
        .collect()
}

fn of_constant(cut: &CutConstant) -> Suspicion {
    let CutConstant {
        written,
        result,
        before,
        after,
        width,
        ..
    } = cut;
    let needed = 64 - before.leading_zeros();
    let cause = related(
        &cut.location,
        format!("{before} needs {needed} bits, and this keeps {width}"),
    );
    let message = if *written == before.to_string() {
        format!("{before} is cut to {after}")
    } else {
        format!("`{written}` is {before}, but is cut to {after}")
    };
    let sizes = cut
        .sizes
        .iter()
        .map(|(name, place)| related(place, format!("`{name}` sets the width")));
    Suspicion {
        stake: Stake::LossHere,
        known_cause: Some(cause.clone()),
        context: sizes.collect(),
        ..Suspicion::new(
            Rule::CutValue,
            Formula::NEVER,
            message,
            format!("{result} == {after}"),
            cause,
        )
    }
}

fn of_bottleneck(net: &Bottleneck) -> Suspicion {
    let Bottleneck {
        name,
        driver,
        reader,
        ..
    } = net;
    let cause = match (&net.declaration, net.width) {
        (Some(declaration), Some(_)) => related(
            declaration,
            format!("`{name}` is too narrow for the buses at its ends"),
        ),
        (Some(declaration), None) => related(declaration, "it is declared with no range"),
        (None, _) => related(&driver.1, "it is not declared, so it has one bit"),
    };
    let (kept, width) = (net.width.unwrap_or(1), driver.0.min(reader.0));
    let message = only_some_get_through(kept, width, name);
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Output,
        signals: vec![name.clone()],
        known_cause: Some(cause.clone()),
        context: vec![
            related(&driver.1, format!("this gives it {} bits", driver.0)),
            related(&reader.1, format!("this takes {} from it", reader.0)),
        ],
        ..Suspicion::new(
            Rule::CutValue,
            Formula::NEVER,
            message,
            format!("$bits({name}) == {kept}"),
            cause,
        )
    }
}

fn of_narrow_child(child: &NarrowChild) -> Suspicion {
    let NarrowChild {
        instance,
        parameter,
        width,
        bus_width,
        ends: [input, output],
        ..
    } = child;
    let cause = related(
        &child.location,
        format!("`{parameter}` has its default value here"),
    );
    Suspicion {
        stake: Stake::LossHere,
        clarity: Clarity::Output,
        signals: vec![child.port.clone()],
        known_cause: Some(cause.clone()),
        context: vec![
            related(input, format!("this gives it {bus_width} bits")),
            related(output, format!("this takes {bus_width} from it")),
        ],
        ..Suspicion::new(
            Rule::CutValue,
            Formula::NEVER,
            only_some_get_through(*width, *bus_width, instance),
            format!("$bits({}) == {width}", child.port),
            cause,
        )
    }
}

fn only_some_get_through(kept: usize, width: usize, name: &str) -> String {
    let get = if kept == 1 { "gets" } else { "get" };
    format!("only {kept} of {width} bits {get} through `{name}`")
}

fn of_lost_bits(lost: &LostBits) -> Suspicion {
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
                "this is worked out in whole numbers of {needed} bits, and nothing of the signal is left"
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

fn of_early_cast(context: &Context, cast: &EarlyCast) -> Suspicion {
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

fn faults(context: &Context) -> Vec<Fault> {
    let hazards = &context.map.hazards;
    let narrowings = hazards.narrowings.iter();
    let wraps = hazards.early_wraps.iter();
    narrowings
        .filter_map(|narrowing| of_narrowing(context, narrowing))
        .chain(wraps.map(|wrap| of_early_wrap(context, wrap)))
        .collect()
}

fn of_early_wrap(context: &Context, wrap: &EarlyWrap) -> Fault {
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

/// A count that passes the power of two is a pointer, and its low bits are its place in the lap.
fn of_narrowing(context: &Context, narrowing: &Narrowing) -> Option<Fault> {
    let count = &context.map.signals[narrowing.count];
    let output = &context.map.signals[narrowing.output];
    let top = 1u64.checked_shl(output.bits.len().try_into().ok()?)?;
    if !count.is_arithmetic || count.only_counts_up() {
        return None;
    }
    let passes_it = Formula::AtLeast(count.bits.clone(), top + 1);
    let verdicts =
        context.decide_within(&mut context.circuit.aig.clone(), [&passes_it], BOUND_TICKS);
    let [Verdict::Proved(_)] = verdicts[..] else {
        return None;
    };
    Some(Fault {
        goal: Formula::equals(&count.bits, top),
        severity: Severity::Warning,
        message: format!("`{}` shows 0 when `{}` is {top}", output.name, count.name),
        property: format!("{} == {}", output.name, count.name),
        places: vec![
            related(
                &narrowing.location,
                format!(
                    "this drops the top bit of `{}`, which counts up to {top}",
                    count.name
                ),
            ),
            related(
                &output.declaration,
                format!("{top} needs {} bits", output.bits.len() + 1),
            ),
        ],
        signals: vec![output.name.clone(), count.name.clone()],
    })
}
