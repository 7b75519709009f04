mod bounds;
mod flags;
mod stay;

use std::collections::BTreeMap;

use super::Definition;
use crate::lint::context::Context;
use crate::lint::state_machine::is_arm_of_a_state;
use crate::lint::suspicion::Inquiry;
use crate::netlist::map::{Mention, SignalKind, SourceMap, Usage};
use stay::{Exit, Stay};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    faults: Some(bounds::faults),
    ..Definition::new("trap", DOC)
};

const DOC: &str = "\
A state is entered and has an exit in the source, but can never be left again except by reset.

It also finds a flag whose clearing branch never runs while it is set, and a counter that wraps while it waits for a bound beyond
its range.

```verilog
reg [2:0] index;
...
SHIFT: if (index == last) phase <= REST;   // `last` can be 8
       else index <= index + 1'b1;
```

```verilog
reg [3:0] index;
```

The state may be a label of a `case`, or be tested with `==`. A last state with no exit in the source counts as intended.
A counter that only stays below a bound which it cannot reach is `information`. A bound that is a port is its user's to keep in range,
and so is one that is worked out from ports alone, if a parameter sizes the counter.
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let mut inquiries = of_states(context);
    inquiries.push(flags::inquiry(context));
    inquiries
}

fn of_states<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let assigned = assignments_by_branch(context.map);
    // A chain of `if` tests a state once for each way out.
    let mut arms_of_states: BTreeMap<_, Vec<&Mention>> = BTreeMap::new();
    for mention in &context.map.mentions {
        if context.asks_about(mention.signal) && is_arm_of_a_state(context.map, mention) {
            let bits = (mention.bits.start, mention.bits.end);
            let state = (mention.signal, bits, mention.value);
            arms_of_states.entry(state).or_default().push(mention);
        }
    }
    let inquiry = |arms: Vec<&'a Mention>| {
        let branches = arms.iter().filter_map(|arm| arm.own_arm());
        let within = branches.flat_map(|branch| &assigned[branch.0]);
        let named = arms.iter().find(|arm| arm.name.is_some());
        of_state(
            context,
            named.unwrap_or(&arms[0]),
            &Vec::from_iter(within.copied()),
        )
    };
    arms_of_states.into_values().filter_map(inquiry).collect()
}

/// For each branch, the constants that it assigns, nested branches included.
fn assignments_by_branch(map: &SourceMap) -> Vec<Vec<&Mention>> {
    let mut assigned = vec![Vec::new(); map.branches.len()];
    for mention in &map.mentions {
        if mention.usage == Usage::Assigned {
            for branch in map.ids_around(mention.branch) {
                assigned[branch.0].push(mention);
            }
        }
    }
    assigned
}

/// `assigned` is what the arms of the state assign.
fn of_state<'a>(
    context: &'a Context,
    label: &'a Mention,
    assigned: &[&'a Mention],
) -> Option<Inquiry<'a>> {
    let signal = &context.map.signals[label.signal];
    let is_exit = |mention: &&&Mention| {
        (mention.signal, &mention.bits) == (label.signal, &label.bits)
            && mention.value != label.value
    };
    let exits = assigned.iter().filter(is_exit).map(|exit| Exit {
        location: &exit.location,
        branch: exit.branch,
    });
    let stay = Stay {
        signal,
        bits: label.bits.clone(),
        value: label.value,
        name: label.name.as_deref(),
        exits: exits.collect(),
    };
    if signal.kind != SignalKind::Register || stay.exits.is_empty() {
        return None;
    }
    let goals = vec![stay.leaves(context), stay.is_there()];
    Some(Inquiry::new(goals, move |proved| {
        if proved[0] && !proved[1] && stay.is_entered(context) {
            vec![stay.suspicion(context)]
        } else {
            Vec::new()
        }
    }))
}
