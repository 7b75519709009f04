mod expressions;
mod narrow_paths;

use self::expressions::{of_early_cast, of_early_wrap, of_lost_bits};
use self::narrow_paths::{of_bottleneck, of_narrow_child};
use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Fault, Inquiry, Stake, Suspicion, related};
use crate::netlist::map::{CutConstant, Narrowing};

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

A pointer that wraps, a constant that is added or subtracted, a mask, a slice that takes a field, a shift register of one stage, and a logical operation among
the others of an ALU stay silent.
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

fn faults(context: &Context) -> Vec<Fault> {
    let hazards = &context.map.hazards;
    let narrowings = hazards.narrowings.iter();
    let wraps = hazards.early_wraps.iter();
    narrowings
        .filter_map(|narrowing| of_narrowing(context, narrowing))
        .chain(wraps.map(|wrap| of_early_wrap(context, wrap)))
        .collect()
}

/// A count that passes the power of two, or jumps to it, is a pointer, and its low bits are its place in the lap.
fn of_narrowing(context: &Context, narrowing: &Narrowing) -> Option<Fault> {
    let count = &context.map.signals[narrowing.count];
    let output = &context.map.signals[narrowing.output];
    let top = 1u64.checked_shl(output.bits.len().try_into().ok()?)?;
    if !count.is_arithmetic || count.only_counts_up() {
        return None;
    }
    let passes_it = Formula::AtLeast(count.bits.clone(), top + 1);
    let goals = [&passes_it, &Formula::equals(&count.bits, top - 1)];
    let verdicts = context.decide_within(&mut context.circuit.aig.clone(), goals, BOUND_TICKS);
    let [Verdict::Proved(_), Verdict::Refuted(_) | Verdict::Undecided] = verdicts[..] else {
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
