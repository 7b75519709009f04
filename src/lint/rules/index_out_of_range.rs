use super::Definition;
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::{Formula, fits};
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::related;
use crate::netlist::map::{IndexValue, Indexing, Probe, Signal, SignalId, SignalKind, WriteKind};

pub const RULE: Definition = Definition {
    faults: Some(faults),
    ..Definition::new("index-out-of-range", DOC)
};

const DOC: &str = "\
A constant, a loop or the module's own state drives an index out of its range.

A read there gives `x`, and a write is dropped.

```verilog
reg [7:0] slot [0:2];
if (push && used <= 3) slot[used] <= in;   // the fourth push is lost
```

```verilog
if (push && used < 3) slot[used] <= in;
```

An index that comes from a port and is merely wide enough is no evidence. Nor is a counter that reads past the end, as what it
reads there is seldom used, nor a read for a wire that nothing uses. A counter that only clears words past the end loses nothing, and is `information`.
So is one whose end a port sets, such as the length of a burst.
A constant index into what an interface's parameter sizes is left alone, as no other size can be tried.
";

fn faults(context: &Context) -> Vec<Fault> {
    context
        .map
        .hazards
        .indexings
        .iter()
        .filter(|indexing| !indexing.range.is_empty())
        .filter_map(|indexing| fault(context, indexing))
        .collect()
}

fn fault(context: &Context, indexing: &Indexing) -> Option<Fault> {
    let Indexing {
        array,
        index,
        range,
        ..
    } = indexing;
    let branch = indexing.branch.map(|branch| &context.map.branches[branch]);
    let mut conditions = Vec::from_iter(branch.map(|branch| Formula::any_of(&branch.taken)));
    let span = format!("{} to {}", range.start(), range.end());
    let access = if indexing.is_write { "written" } else { "read" };
    let mut places = vec![related(
        &indexing.location,
        format!("`{index}` must be {span} here"),
    )];
    let indexed = indexing.part.as_ref().unwrap_or(array);
    let mut signals = Vec::new();
    let mut severity = Severity::Warning;
    let (message, property) = match &indexing.value {
        IndexValue::Outside(value, header) => {
            places.extend(
                header
                    .iter()
                    .map(|header| related(header, format!("this loop takes the index to {value}"))),
            );
            (
                format!("`{indexed}` is {access} at {value}, which is out of range"),
                format!("{value} >= {} && {value} <= {}", range.start(), range.end()),
            )
        }
        IndexValue::Live {
            bits,
            registers,
            is_stride_swapped,
        } => {
            let is_own_state = indexing.is_write
                && registers
                    .iter()
                    .all(|&register| is_counter(context, register));
            if !is_own_state && !is_stride_swapped {
                return None;
            }
            let is_left_to_the_user = registers.iter().any(|&it| ends_at_a_port(context, it));
            if (indexing.only_clears || is_left_to_the_user) && !is_stride_swapped {
                severity = Severity::Information;
            }
            conditions.extend([above(bits, *range.end())?, context.outside_reset()]);
            places.extend(branch.map(|branch| related(&branch.location, "this lets it through")));
            signals.extend(
                registers
                    .iter()
                    .map(|&register| context.map.signals[register].name.clone()),
            );
            (
                format!("`{indexed}` can be {access} beyond its end"),
                format!("({index}) <= {}", range.end()),
            )
        }
    };
    places.push(related(&indexing.declaration, "declared here"));
    signals.push(array.clone());
    Some(Fault {
        goal: Formula::All(conditions),
        severity,
        message,
        property,
        places,
        signals,
    })
}

fn above(bits: &[Probe], last: i64) -> Option<Formula> {
    let first_outside = u64::try_from(last).ok()? + 1;
    fits(first_outside, bits.len()).then(|| Formula::AtLeast(bits.to_vec(), first_outside))
}

/// Whether a condition on a counter's steps reads both it and a port that could hold its limit.
fn ends_at_a_port(context: &Context, counter: SignalId) -> bool {
    let map = context.map;
    let counter = &map.signals[counter];
    let could_be_the_limit = |port: &&Signal| {
        port.kind == SignalKind::Input && port.bits.len() >= counter.bits.len().max(2)
    };
    let ports = Vec::from_iter(map.signals.iter().filter(could_be_the_limit));
    let writes = counter.writes.iter();
    let mut branches = writes.flat_map(|write| map.branches_around(write.branch));
    branches.any(|branch| {
        branch.reads.contains(&counter.name)
            && ports.iter().any(|port| branch.reads.contains(&port.name))
    })
}

/// Whether a register gets no value from outside.
fn is_counter(context: &Context, register: SignalId) -> bool {
    let writes = &context.map.signals[register].writes;
    writes
        .iter()
        .any(|write| write.kind == WriteKind::Increment)
        && writes.iter().all(|write| write.kind != WriteKind::Other)
}
