//! A counter that waits for a bound which it cannot hold.

use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Fault, related};
use crate::netlist::map::LiveBound;

/// A bound this wide with its top bit set is a negative number.
const INTEGER_WIDTH: usize = 32;

pub fn faults(context: &Context) -> Vec<Fault> {
    context
        .map
        .hazards
        .live_bounds
        .iter()
        .filter_map(|bound| of_bound(context, bound))
        .collect()
}

fn of_bound(context: &Context, live: &LiveBound) -> Option<Fault> {
    let LiveBound {
        operand,
        bound,
        bound_bits,
        width,
        ..
    } = live;
    let magnitude = width.checked_sub(usize::from(live.is_signed))?;
    let beyond = 1u64.checked_shl(magnitude.try_into().ok()?)?;
    let mut conditions = vec![
        Formula::AtLeast(bound_bits.clone(), beyond),
        context.outside_reset(),
    ];
    let sign = if live.is_signed {
        bound_bits.last()
    } else {
        bound_bits.get(INTEGER_WIDTH - 1)
    };
    conditions.extend(sign.map(|&sign| Formula::Bit(sign, false)));
    conditions.extend(
        live.branch
            .map(|branch| Formula::any_of(&context.map.branches[branch].taken)),
    );
    // A setting that comes straight from a port is its user's to keep in range.
    if bound_bits
        .iter()
        .skip(*width)
        .any(|&bit| context.is_port(bit))
    {
        return None;
    }
    Some(Fault {
        goal: Formula::All(conditions),
        severity: if live.is_equality {
            Severity::Warning
        } else {
            Severity::Information
        },
        message: format!("`{operand}` waits for `{bound}`, which can be more than it holds"),
        property: format!("{bound} < {beyond}"),
        places: vec![
            related(
                &live.declaration,
                format!(
                    "`{operand}` has {width} bits, so it never passes {}",
                    beyond - 1
                ),
            ),
            related(&live.location, "compared here"),
        ],
        signals: vec![context.map.signals[live.counter].name.clone()],
    })
}
