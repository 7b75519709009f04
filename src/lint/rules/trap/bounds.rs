//! A counter that waits for a bound which it cannot hold.

use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::{Fault, related};
use crate::netlist::map::LiveBound;
use crate::verilog::syntax::INTEGER_WIDTH;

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
        // A bound this wide with its top bit set is a negative number.
        bound_bits.get(INTEGER_WIDTH - 1)
    };
    conditions.extend(sign.map(|&sign| Formula::Bit(sign, false)));
    conditions.extend(
        live.branch
            .map(|branch| Formula::any_of(&context.map.branches[branch].taken)),
    );
    if is_left_to_the_user(context, live) {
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

/// A setting that comes straight from a port is its user's to keep in range. So is one that is worked
/// out from ports alone, as in `length - 1`, if a parameter sizes the counter for the greatest.
fn is_left_to_the_user(context: &Context, live: &LiveBound) -> bool {
    let circuit = &context.circuit.aig;
    let mut top_bits = live.bound_bits.iter().skip(live.width);
    let has_no_register = || {
        let bits = Vec::from_iter(live.bound_bits.iter().map(|&bit| edge(circuit, bit)));
        let mut leaves = circuit.support(&bits).into_iter();
        leaves.all(|leaf| circuit.latch_index(leaf).is_none())
    };
    top_bits.any(|&bit| context.is_port(bit)) || live.is_sized_by_parameter && has_no_register()
}
