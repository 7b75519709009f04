use std::collections::BTreeMap;

use super::{Definition, Rule};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::Formula;
use crate::lint::state_machine::is_arm_of_a_state;
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Clarity, Inquiry, Suspicion, related};
use crate::lint::words;
use crate::netlist::map::{BranchId, LiveBound, Mention, SignalKind, SourceMap, Usage};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    faults: Some(faults),
    ..Definition::new("trap", DOC)
};

const DOC: &str = "\
A state is entered and has an exit in the source, but can never be left again except by reset.

It also finds a counter that wraps while it waits for a bound beyond its range.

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
A counter that only stays below a bound which it cannot reach is `information`.
";

/// A bound this wide with its top bit set is a negative number.
const INTEGER_WIDTH: usize = 32;

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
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
    let map = context.map;
    let signal = &map.signals[label.signal];
    let is_exit = |mention: &&Mention| {
        (mention.signal, &mention.bits) == (label.signal, &label.bits)
            && mention.value != label.value
    };
    let exits: Vec<&Mention> = assigned.iter().copied().filter(is_exit).collect();
    if signal.kind != SignalKind::Register || exits.is_empty() {
        return None;
    }
    let is_there = Formula::of_mention(map, label);
    let leaves = Formula::All(vec![
        is_there.clone(),
        context.outside_reset(),
        Formula::Next(Box::new(is_there.clone())).negated(),
    ]);
    Some(Inquiry::new(
        vec![leaves.clone(), is_there.clone()],
        move |proved| {
            let is_entered = || {
                matches!(
                    context.decide(&mut context.circuit.aig.clone(), [&is_there])[..],
                    [Verdict::Refuted(_)]
                )
            };
            if proved[0] && !proved[1] && is_entered() {
                vec![trapped(context, label, &exits, leaves.clone())]
            } else {
                Vec::new()
            }
        },
    ))
}

fn trapped(context: &Context, label: &Mention, exits: &[&Mention], leaves: Formula) -> Suspicion {
    let signal = &context.map.signals[label.signal];
    let slice = signal.slice(label.bits.clone());
    let number = words::number_as(
        label.value,
        label.bits.len(),
        signal.is_signed_slice(&label.bits),
    );
    let value = label.name.as_ref().unwrap_or(&number);
    let spoken = label.name.as_deref().map_or(number.clone(), words::quoted);
    let branches: Vec<BranchId> = exits.iter().filter_map(|exit| exit.branch).collect();
    let evidence = related(&exits[0].location, "this is the way out");
    // An exit that is taken and then overridden has no condition that never holds.
    let is_dead =
        |&exit: &BranchId| context.is_proved(&Formula::any_of(&context.map.branches[exit].taken));
    let invariant = match branches.iter().find(|exit| is_dead(exit)) {
        Some(&exit) => words::is_not_taken(context.map, exit),
        None => format!("!({slice} == {value} && $past({slice} == {value}) && $changed({slice}))"),
    };
    let suspicion = Suspicion {
        otherwise: format!("`{slice}` would leave {spoken}"),
        subject: Subject::Branches,
        names: branches
            .iter()
            .flat_map(|&exit| context.map.branches[exit].names.clone())
            .collect(),
        branches,
        clarity: Clarity::Trap,
        ..Suspicion::new(
            Rule::Trap,
            leaves,
            format!("`{slice}` can never leave {spoken}"),
            invariant,
            evidence,
        )
    };
    suspicion.about(signal)
}

fn faults(context: &Context) -> Vec<Fault> {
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
