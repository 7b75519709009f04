use super::Definition;
use crate::engine::aig::{Copier, Edge};
use crate::lint::context::Context;
use crate::lint::finding::Severity;
use crate::lint::formula::{Formula, edge};
use crate::lint::suspicion::Fault;
use crate::lint::suspicion::related;
use crate::netlist::map::{Probe, Signal, SignalKind, WriteKind};

pub const RULE: Definition = Definition {
    faults: Some(faults),
    ..Definition::new("survives-reset", DOC)
};

const DOC: &str = "\
A flag or a pointer keeps its value through a reset, and then steers registers that the reset has cleared.

```verilog
if (rst) kept <= 0;                          // `skipping` is left as it was
else if (skipping) skipping <= !last;
else kept <= kept + 1;
```

```verilog
if (rst) {kept, skipping} <= 0;
```

A register that only matters in a state which the reset leaves, and one that only carries data, stay silent. It is `information`,
as many designs are reset just once.
";

/// Long enough for a pipeline of flags to drain.
const RESET_CYCLES: usize = 4;

fn faults(context: &Context) -> Vec<Fault> {
    if context.model.resets.is_empty() {
        return Vec::new();
    }
    let registers = context
        .own_signals()
        .map(|(_, signal)| signal)
        .filter(|signal| signal.kind == SignalKind::Register && signal.memory.is_none());
    let registers = Vec::from_iter(registers);
    if !registers.iter().any(|signal| is_control(context, signal)) {
        return Vec::new();
    }
    let cleared_bits = cleared_by_reset(context);
    let (cleared, kept): (Vec<&Signal>, Vec<&Signal>) = registers.into_iter().partition(|signal| {
        signal
            .bits
            .iter()
            .all(|&bit| context.latch(bit).is_none_or(|latch| cleared_bits[latch]))
    });
    let control = kept
        .into_iter()
        .filter(|signal| is_control(context, signal));
    control
        .filter_map(|signal| fault(context, signal, &cleared))
        .collect()
}

/// For each latch, whether holding the resets forces it.
fn cleared_by_reset(context: &Context) -> Vec<bool> {
    let circuit = &context.circuit.aig;
    let resets = context.model.rare_events(circuit).into_iter();
    let mut held = context.all_clocks_tick();
    held.extend(resets.filter(|reset| reset.as_constant().is_none()));
    let mut values: Vec<Option<bool>> = vec![None; circuit.latches().len()];
    let mut scratch = circuit.clone();
    for _ in 0..RESET_CYCLES {
        let mut copier = Copier::default();
        for &input in &held {
            copier.substitute(input, Edge::TRUE);
        }
        for (latch, value) in circuit.latches().iter().zip(&values) {
            copier.substitute(latch.state, value.map_or(latch.state, Edge::constant));
        }
        let next = circuit
            .latches()
            .iter()
            .map(|latch| copier.copy(circuit, &mut scratch, latch.next, |_, leaf| leaf));
        values = next.map(Edge::as_constant).collect();
    }
    values.iter().map(Option::is_some).collect()
}

/// A flag that the module sets and clears, or a counter; either can keep its value.
fn is_control(context: &Context, signal: &Signal) -> bool {
    let circuit = &context.circuit.aig;
    let mut kinds = signal.writes.iter().map(|write| &write.kind);
    let is_flag_or_counter = kinds.any(|kind| match kind {
        WriteKind::Constant(_) => signal.bits.len() == 1,
        kind => *kind == WriteKind::Increment,
    });
    is_flag_or_counter
        && context.latch(signal.bits[0]).is_some_and(|latch| {
            let latch = circuit.latches()[latch];
            circuit.support(&[latch.next]).contains(&latch.state)
        })
}

fn fault(context: &Context, signal: &Signal, cleared: &[&Signal]) -> Option<Fault> {
    let circuit = &context.circuit.aig;
    let reads_it = |other: &&Signal| {
        let next: Vec<_> = other
            .bits
            .iter()
            .filter_map(|&bit| context.latch(bit))
            .map(|latch| circuit.latches()[latch].next)
            .collect();
        circuit
            .support(&next)
            .contains(&edge(circuit, signal.bits[0]))
    };
    let steered: Vec<&Signal> = cleared.iter().copied().filter(reads_it).collect();
    let neighbour = steered.first()?;
    let initial = context.initial_value(&signal.bits).unwrap_or(0);
    let is_stale = Formula::equals(&signal.bits, initial).negated();
    let mut history = is_stale.clone();
    for _ in 0..RESET_CYCLES {
        history = Formula::Before(Box::new(Formula::All(vec![
            history,
            is_stale.clone(),
            context.in_every_reset(),
        ])));
    }
    let next: Vec<Probe> = steered
        .iter()
        .flat_map(|other| other.bits.iter().copied())
        .collect();
    let matters = Formula::Sways {
        causes: signal.bits.clone(),
        now: Vec::new(),
        next,
    };
    let clearing = neighbour.writes.iter().find(|write| {
        matches!(write.kind, WriteKind::Constant(_)) && write.location != neighbour.declaration
    });
    let mut places = vec![related(
        &signal.declaration,
        "the reset leaves it as it was",
    )];
    places.extend(clearing.map(|write| {
        related(
            &write.location,
            format!("`{}` is reset, and then depends on it", neighbour.name),
        )
    }));
    Some(Fault {
        goal: Formula::All(vec![history, is_stale, context.outside_reset(), matters]),
        severity: Severity::Information,
        message: format!(
            "`{}` survives a reset, and then steers `{}`",
            signal.name, neighbour.name
        ),
        property: format!("{} == {initial}", signal.name),
        places,
        signals: vec![signal.name.clone(), neighbour.name.clone()],
    })
}
