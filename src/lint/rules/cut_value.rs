use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::{Inquiry, Stake, Suspicion, related};
use crate::lint::words::Pattern;
use crate::netlist::map::{Bottleneck, CutConstant, EarlyCast, Narrowing};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    faults: Some(faults),
    ..Definition::new("cut-value", DOC)
};

const DOC: &str = "\
A value does not fit where it goes: a constant that a cast, a slice or a declaration cuts, or a count whose top value is lost.

```verilog
localparam BITS = $clog2(LENGTH);       // 5, for a LENGTH of 32
if (place < BITS'(LENGTH)) ...          // compares with 0
```

```verilog
localparam BITS = $clog2(LENGTH + 1);
```

It also finds an output that shows a full queue as empty, a cast that comes before the shift which needs its top bits, and a net
between two buses that has one bit, as its declaration or its range is missing.
A pointer that wraps, a constant that is added or subtracted, a mask, and a slice that takes a field stay silent.
";

const BOUND_TICKS: u64 = 400_000;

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
    let cause = match &net.declaration {
        Some(declaration) => related(declaration, "it is declared with no range"),
        None => related(&driver.1, "it is not declared, so it has one bit"),
    };
    let width = driver.0.min(reader.0);
    let message = format!("only 1 of {width} bits gets through `{name}`");
    Suspicion {
        stake: Stake::LossHere,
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
            format!("$bits({name}) == 1"),
            cause,
        )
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
    context
        .map
        .hazards
        .narrowings
        .iter()
        .filter_map(|narrowing| of_narrowing(context, narrowing))
        .collect()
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
