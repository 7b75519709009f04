mod bounds;
mod circle;
mod dead_end;
mod flags;
mod idle_timer;
mod stalled_beat;
mod stay;

use std::collections::BTreeMap;

use super::Definition;
use crate::lint::context::Context;
use crate::lint::state_machine::is_arm_of_a_state;
use crate::lint::streams;
use crate::lint::suspicion::Inquiry;
use crate::netlist::map::{Mention, SignalKind, SourceMap, Usage};
use stay::{Exit, Stay};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    own_proofs: Some(circle::suspicions),
    faults: Some(bounds::faults),
    ..Definition::new("trap", DOC)
};

const DOC: &str = "\
A state is entered, but can never be left again except by reset.

```verilog
reg [2:0] index;
...
SHIFT: if (index == last) phase <= REST;   // `last` can be 8
       else index <= index + 1'b1;
```

```verilog
reg [3:0] index;
```

It also finds:

- A flag whose clearing branch never runs while it is set.
- A counter that wraps while it waits for a bound beyond its range.
- A state that waits for a timer which does not count there, so that only a period of 0 or 1 ends it. The period must be a port.
- A state that waits for a flag of a valid/ready input, such as `last`, but keeps `ready` low for the beats before it.
  A `ready` that itself waits for that beat is taken for a status flag. A flag that acts without `valid` is no part of the beat.
- Two flags of children that wait for each other, such as a `valid` and a `ready`. They are sought only if the number of idle flags
  times the module's gates is at most 200,000, and if each sets off the other within 32 cycles of random simulation.

The state may be a label of a `case`, or be tested with `==`.
One with no exit in the source is a warning if it leads to itself under a condition, or if other states return to the first.
A plain `state <= SAME` makes the latter `information`. In a machine that runs once, such a state is `information`, or intended if it
has that statement, no name, or one like `DONE`. A name like `ERROR` or `HALT` always makes it intended.
A counter that only stays below a bound which it cannot reach is `information`. A bound that is a port is its user's to keep in range,
and so is one that is worked out from ports alone, if a parameter sizes the counter.
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let mut inquiries = Vec::new();
    let mut stays = Vec::new();
    for (stay, label) in states(context) {
        if stay.exits.is_empty() {
            inquiries.extend(dead_end::inquiry(context, stay, label));
        } else {
            inquiries.push(of_state(context, stay.clone()));
            stays.push(stay);
        }
    }
    inquiries.push(flags::inquiry(context));
    stays.retain(|stay| stay.signal.bits.len() > 1);
    stays.extend(flags::values(context));
    let streams = streams::of(context);
    for stay in &stays {
        inquiries.extend(stalled_beat::inquiries(context, stay, &streams));
    }
    for timer in idle_timer::timers(context) {
        let steer_it = stays
            .iter()
            .filter(|it| timer.is_steered_by(context.map, it.signal));
        let steer_it = Vec::from_iter(steer_it.cloned());
        inquiries.push(timer.inquiry(context, steer_it));
    }
    inquiries
}

/// Each with a place where it is decoded.
fn states<'a>(context: &'a Context) -> Vec<(Stay<'a>, &'a Mention)> {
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
    let state = |labels: Vec<&'a Mention>| state(context.map, &labels, &assigned);
    arms_of_states.into_values().filter_map(state).collect()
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

fn state<'a>(
    map: &'a SourceMap,
    labels: &[&'a Mention],
    assigned_by_branch: &[Vec<&'a Mention>],
) -> Option<(Stay<'a>, &'a Mention)> {
    let label = *labels
        .iter()
        .find(|it| it.name.is_some())
        .unwrap_or(&labels[0]);
    let arms = Vec::from_iter(labels.iter().filter_map(|it| it.own_arm()));
    let assigned = arms.iter().flat_map(|arm| &assigned_by_branch[arm.0]);
    let is_exit = |mention: &&&Mention| {
        (mention.signal, &mention.bits) == (label.signal, &label.bits)
            && mention.value != label.value
    };
    let exits = assigned.filter(is_exit).map(|exit| Exit {
        location: &exit.location,
        branch: exit.branch,
    });
    let stay = Stay {
        signal: &map.signals[label.signal],
        bits: label.bits.clone(),
        value: label.value,
        name: label.name.as_deref(),
        exits: exits.collect(),
        arms,
    };
    (stay.signal.kind == SignalKind::Register).then_some((stay, label))
}

fn of_state<'a>(context: &'a Context, stay: Stay<'a>) -> Inquiry<'a> {
    let goals = vec![stay.leaves(context), stay.is_there()];
    Inquiry::new(goals, move |proved| {
        let is_trap = proved[0] && !proved[1] && stay.is_entered(context);
        Vec::from_iter(is_trap.then(|| stay.suspicion(context)))
    })
}
