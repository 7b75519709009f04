use std::ops::Range;

use super::{Definition, Rule};
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words::{self, Pattern};
use crate::lint::would_change::WouldChange;
use crate::netlist::map::{IndexValue, NameId, Probe, Signal, SignalKind, Write, WriteKind};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("stuck-register", DOC)
};

const DOC: &str = "\
A register, one of its flags or a memory word never changes, although an assignment is meant to change it.

```verilog
if (strobe && full) overrun <= 1;
if (take || full)   overrun <= 0;   // always wins
```

```verilog
if (strobe && full) overrun <= 1;
else if (take)      overrun <= 0;
```

A bit of a wider value counts only if it has logic of its own, if an index picks it, or if the register shifts itself. So the
constant bits that come from a clamp, a guard on the captured value, a table's contents or a shift count as intended. So do the spare top bits of a
counter, bits that are only ever given one value, copies of such bits, and the first word of a memory (a zero register).
A register whose next value is only ever its present one counts if something reads it. So does one that only builds on its own value
and never gets a start, such as a ring that is reset to 0.
";

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let mut would_change = WouldChange::new(context);
    let mut inquiries = Vec::new();
    let asked = context
        .own_signals()
        .filter(|&(id, _)| context.asks_about(id));
    let signals: Vec<&Signal> = asked.map(|(_, signal)| signal).collect();
    for group in signals.chunk_by(|a, b| a.memory.is_some() && a.memory == b.memory) {
        match group {
            [signal] if is_state(context, signal) => {
                for field in signal.field_bits() {
                    inquiries.extend(of_field(context, signal, field, &mut would_change));
                }
            }
            [first, rest @ ..] if first.kind == SignalKind::Register && !rest.is_empty() => {
                inquiries.push(of_words(context, rest, &mut would_change));
            }
            _ => {}
        }
    }
    inquiries
}

/// An output that only shows a register is no second finding.
fn is_state(context: &Context, signal: &Signal) -> bool {
    // Behind an asynchronous reset, the circuit has a gate between the two.
    let is_alias =
        signal.shows_register || signal.bits.iter().all(|&bit| context.latch(bit).is_some());
    signal.kind == SignalKind::Register
        || signal.is_output && !is_alias
        || signal.unstored.is_some()
}

/// The bits that simulation never saw move.
fn still(context: &Context, signal: &Signal, bits: Range<usize>) -> Pattern {
    Pattern(
        bits.filter_map(|bit| Some((bit, context.simulation.constant(signal.bits[bit])?)))
            .collect(),
    )
}

fn changes(signal: &Signal, still: &Pattern) -> Formula {
    still.formula(signal).negated()
}

/// The assignments that would give some of these bits another value.
fn movers<'s>(signal: &'s Signal, still: &Pattern) -> Vec<&'s Write> {
    let moves = |write: &&Write| {
        let bits = write.bits.clone().unwrap_or(0..signal.bits.len());
        let mut written = still.0.iter().filter(|(bit, _)| bits.contains(bit));
        match write.kind {
            WriteKind::Hold => false,
            WriteKind::Constant(Some(value)) => {
                written.any(|&(bit, now)| (value >> (bit - bits.start).min(63) & 1 == 1) != now)
            }
            _ => written.next().is_some(),
        }
    };
    signal.writes.iter().filter(moves).collect()
}

fn of_field<'a>(
    context: &'a Context,
    signal: &'a Signal,
    field: Range<usize>,
    would_change: &mut WouldChange,
) -> Option<Inquiry<'a>> {
    let still = still(context, signal, field.clone());
    if still.0.len() < field.len() {
        return of_some_bits(context, signal, field, still, would_change);
    }
    if let Some(unstored) = &signal.unstored {
        let mut suspicion = suspicion(context, signal, &still);
        suspicion.rule = Rule::StuckRegister;
        suspicion.clarity = Clarity::NamedValue;
        suspicion.stake = Stake::LossHere;
        suspicion.known_cause = Some(related(&signal.declaration, "nothing updates it"));
        suspicion.evidence = related(
            &unstored.location,
            format!("`{}` is worked out, but never stored", unstored.name),
        );
        suspicion.dependants.extend(unstored.site);
        return Some(Inquiry::of(suspicion));
    }
    if still
        .0
        .iter()
        .any(|&(bit, value)| would_change.under_any_condition(signal, bit, value))
    {
        if signal.kind == SignalKind::Register && is_only_held(signal, &still) {
            return of_held(context, signal, &still);
        }
        return Some(of_still_field(context, signal, still));
    }
    if let Some(suspicion) = of_overridden(context, signal, &still) {
        return Some(Inquiry::of(suspicion));
    }
    if signal.kind == SignalKind::Register
        && !movers(signal, &still).is_empty()
        && would_change.with_another_start(signal, &still)
    {
        let mut suspicion = suspicion(context, signal, &still);
        let cause =
            "this builds on the register's own value, and nothing gives it another to start from";
        suspicion.known_cause = Some(related(&suspicion.evidence.location, cause));
        return Some(Inquiry::of(suspicion));
    }
    movers(signal, &still)
        .into_iter()
        .find_map(|write| match &write.kind {
            WriteKind::Folded { text, operands } if !operands.is_empty() => {
                Some(of_folded(context, signal, &still, write, text, operands))
            }
            _ => None,
        })
}

/// A default that stands below the assignments which it was meant to precede.
fn of_overridden(context: &Context, signal: &Signal, still: &Pattern) -> Option<Suspicion> {
    let mut movers = movers(signal, still).into_iter();
    let (loser, winner) = movers.find_map(|write| Some((write, write.overridden_by.as_ref()?)))?;
    let mut suspicion = suspicion(context, signal, still);
    suspicion.evidence = related(&loser.location, "this assignment never changes it");
    suspicion.known_cause = Some(related(winner, "this comes later, and always wins"));
    Some(suspicion)
}

fn is_only_held(signal: &Signal, still: &Pattern) -> bool {
    let holds = |write: &Write| write.kind == WriteKind::Hold;
    signal.writes.iter().any(holds) && movers(signal, still).is_empty()
}

/// `flag_next = flag;`, and no other assignment. If nothing else reads it, it is only a leftover.
fn of_held<'a>(context: &Context, signal: &Signal, still: &Pattern) -> Option<Inquiry<'a>> {
    let names = &context.map.names;
    let own = signal.declared_as?;
    let is_next_value = |name: NameId| names[own].sources.contains(&name);
    let mut readers = (0..names.len())
        .map(NameId)
        .filter(|&name| name != own && names[name].sources.contains(&own));
    if !signal.is_output && readers.all(is_next_value) {
        return None;
    }
    let mut suspicion = suspicion(context, signal, still);
    let mut writes = signal.writes.iter();
    let hold = writes.rfind(|write| write.kind == WriteKind::Hold)?;
    suspicion.evidence = related(&hold.location, "no assignment gives it another value");
    suspicion.known_cause = Some(suspicion.evidence.clone());
    Some(Inquiry::of(suspicion))
}

/// Simulation may just have missed the moment, so a field that is not stuck as a whole is left alone.
fn of_still_field<'a>(context: &'a Context, signal: &'a Signal, still: Pattern) -> Inquiry<'a> {
    Inquiry::new(vec![changes(signal, &still)], move |proved| {
        if proved[0] {
            vec![suspicion(context, signal, &still)]
        } else {
            Vec::new()
        }
    })
}

/// `flag <= live && PARAMETER` with the parameter 0. If the other operands are stuck too, it is only an unused option.
fn of_folded<'a>(
    context: &Context,
    signal: &Signal,
    still: &Pattern,
    write: &Write,
    text: &str,
    operands: &[Probe],
) -> Inquiry<'a> {
    let mut suspicion = suspicion(context, signal, still);
    suspicion.known_cause = Some(related(
        &write.location,
        format!("`{text}` is constant, and no other parameters bring it to life"),
    ));
    let mut goals = vec![suspicion.goal.clone()];
    goals.extend(operands.iter().map(|&operand| Formula::Bit(operand, true)));
    Inquiry::new(goals, move |proved| {
        let stake = if proved[1..].contains(&true) {
            Stake::Intended
        } else {
            Stake::Loss
        };
        if proved[0] {
            vec![Suspicion {
                stake,
                ..suspicion.clone()
            }]
        } else {
            Vec::new()
        }
    })
}

fn of_some_bits<'a>(
    context: &'a Context,
    signal: &'a Signal,
    field: Range<usize>,
    mut still: Pattern,
    would_change: &mut WouldChange,
) -> Option<Inquiry<'a>> {
    if signal.is_arithmetic || still.0.is_empty() {
        return None;
    }
    let shifts_itself = signal
        .writes
        .iter()
        .any(|write| write.kind == WriteKind::Shift);
    let moving: Vec<usize> = field
        .filter(|bit| still.0.iter().all(|still| still.0 != *bit))
        .collect();
    let shared = would_change.conditions_of(signal, &moving);
    let is_written_apart = |bit: usize| {
        let mut parts = signal.writes.iter().filter_map(|write| write.bits.as_ref());
        parts.any(|part| part.contains(&bit) && !moving.iter().any(|other| part.contains(other)))
    };
    let is_addressed = context.map.hazards.indexings.iter().any(|indexing| {
        indexing.is_write
            && indexing.declaration.line == signal.declaration.line
            && signal.name.ends_with(&indexing.array)
            && signal.memory.is_none()
            && matches!(indexing.value, IndexValue::Live { .. })
            && indexing.range.clone().count() == signal.bits.len()
    });
    still.0.retain(|&(bit, value)| {
        if is_addressed {
            let alone = Pattern(vec![(bit, value)]);
            return movers(signal, &alone)
                .iter()
                .any(|write| write.bits.is_none());
        }
        let conditions = would_change.conditions_of(signal, &[bit]);
        if shifts_itself || is_written_apart(bit) {
            !conditions.is_empty() && would_change.under_any_condition(signal, bit, value)
        } else {
            let has_own_logic = conditions
                .iter()
                .any(|condition| !shared.contains(condition));
            has_own_logic && would_change.apart_from(&shared, signal, bit, value)
        }
    });
    if still.0.is_empty() {
        return None;
    }
    let goals = still
        .0
        .iter()
        .map(|&(bit, value)| Formula::Bit(signal.bits[bit], !value))
        .collect();
    Some(Inquiry::new(goals, move |proved| {
        let stuck = Pattern(
            still
                .0
                .iter()
                .zip(proved)
                .filter(|(_, is_proved)| **is_proved)
                .map(|(&bit, _)| bit)
                .collect(),
        );
        if stuck.0.is_empty() {
            Vec::new()
        } else {
            vec![suspicion(context, signal, &stuck)]
        }
    }))
}

fn suspicion(context: &Context, signal: &Signal, stuck: &Pattern) -> Suspicion {
    let runs = stuck.runs(signal);
    let phrases: Vec<String> = runs
        .iter()
        .map(|(slice, value)| format!("`{slice}` is always {value}"))
        .collect();
    let (rule, clarity) = match signal.kind {
        SignalKind::Register => (Rule::StuckRegister, Clarity::Register),
        _ => (Rule::UnreachableState, Clarity::Output),
    };
    let movers = movers(signal, stuck);
    let place = match movers[..] {
        [only] => &only.location,
        _ => movers
            .iter()
            .map(|write| &write.location)
            .find(|&place| place == signal.main_assignment())
            .or(movers.last().map(|write| &write.location))
            .unwrap_or(signal.main_assignment()),
    };
    let evidence = related(place, "this assignment never changes it");
    let mut suspicion = Suspicion::new(
        rule,
        changes(signal, stuck),
        words::list(&phrases, "and"),
        stuck.test(signal, true),
        evidence,
    );
    suspicion.aliases.push(stuck.flat_test(signal, true));
    suspicion.otherwise = format!("`{}` would change", runs[0].0);
    suspicion.clarity = clarity;
    suspicion.subject = Subject::Bits(stuck.0.clone());
    // A copy of the next value is written under no condition, and says nothing of who wants the change.
    let conditional = movers
        .iter()
        .filter(|write| matches!(write.kind, WriteKind::Constant(_)) || movers.len() == 1);
    suspicion.branches = conditional.filter_map(|write| write.branch).collect();
    for &branch in &suspicion.branches {
        suspicion.names.extend(&context.map.branches[branch].names);
    }
    suspicion.about(signal)
}

fn of_words<'a>(
    context: &'a Context,
    words: &[&'a Signal],
    would_change: &mut WouldChange,
) -> Inquiry<'a> {
    let last = words
        .iter()
        .rfind(|word| word.address.is_none())
        .map(|word| word.name.clone());
    let mut candidates = Vec::new();
    let is_stored = |word: &Signal| word.bits.iter().any(|&bit| context.latch(bit).is_some());
    for &word in words
        .iter()
        .filter(|word| word.address.is_none() && is_stored(word))
    {
        let still = still(context, word, 0..word.bits.len());
        let is_addressed =
            word.writes.is_empty() || word.writes.iter().any(|write| write.bits.is_none());
        if still.0.len() == word.bits.len()
            && (is_addressed
                || still
                    .0
                    .iter()
                    .any(|&(bit, value)| would_change.under_any_condition(word, bit, value)))
        {
            candidates.push((word, still));
        }
    }
    let goals = candidates
        .iter()
        .map(|(word, still)| changes(word, still))
        .collect();
    Inquiry::new(goals, move |proved| {
        let stuck: Vec<_> = candidates
            .iter()
            .zip(proved)
            .filter(|(_, is_proved)| **is_proved)
            .map(|(word, _)| word)
            .collect();
        let Some((first, still)) = stuck.first() else {
            return Vec::new();
        };
        let names: Vec<String> = stuck
            .iter()
            .map(|(word, _)| format!("`{}`", word.name))
            .collect();
        let mut suspicion = suspicion(context, first, still);
        suspicion.message = format!(
            "{} never change{}",
            words::list(&names, "and"),
            if names.len() == 1 { "s" } else { "" }
        );
        suspicion.evidence = related(first.main_assignment(), "this assignment never reaches it");
        if stuck
            .iter()
            .any(|(word, _)| Some(&word.name) == last.as_ref())
        {
            suspicion.subject = Subject::LastWord(first.memory.clone().unwrap_or_default());
        }
        vec![suspicion]
    })
}
