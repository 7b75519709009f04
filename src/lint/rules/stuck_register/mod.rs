mod alarms;
mod bypass;
mod held;
mod lanes;
mod reads;
mod stuck;
mod words;

use std::collections::BTreeSet;
use std::ops::Range;

use self::stuck::{changes, movers, still, suspicion};
use super::{Definition, Rule};
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Subject, Suspicion, related};
use crate::lint::words::Pattern;
use crate::lint::would_change::WouldChange;
use crate::netlist::map::{Probe, Signal, SignalKind, Write, WriteKind};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("stuck-register", DOC)
};

const DOC: &str = "\
A register, one of its flags, or a word or lane of a memory never changes, although an assignment is meant to change it.

```verilog
if (strobe && full) overrun <= 1;
if (take || full)   overrun <= 0;   // always wins
```

```verilog
if (strobe && full) overrun <= 1;
else if (take)      overrun <= 0;
```

A bit of a wider value counts only if it has logic of its own, if an index picks it, or if the register shifts itself. So the
constant bits that come from a clamp, a guard on the captured value or struct, a table's contents or a shift count as intended. So do the spare top bits of a
counter, bits that are only ever given one value, copies of such bits, and the first word of a memory or the first bit of an output or of 16 or more flags that a loop makes (a zero register).
So do the stages of a pipeline that is only fed a constant, and a row of read-only words, if one of them starts with a value of its own and all written words start alike.
Spare words are only `information`: the last one after a multiple of 8 or of 100, as in `[0:256]`; the last three or more, but under half, of
a power of two; those that nothing reads, if no signal could pick them or they are holes below the last word; and those of a table with contents, of which less than a quarter is ever written.
So is a register that nothing reads, or such bits or fields of one, and the bit at one end of a word whose new value is used without being stored.
A register whose next value is only ever its present one counts if something reads it, unless `q <= q` stands among others like it,
has an `else` to itself, or has no condition and no start. So do the bits
that `q <= {q[7:1], in}` leaves in place. So does a register that only builds on its own value
and never gets a start, such as a ring that is reset to 0.

In a memory, a lane of four bits or more counts if it is read and no write reaches it. So does a word in the middle of a large memory that starts
empty and has one index, if the three cycles before a write show that it is never addressed.
";

/// In a register file that has a zero register.
const FEWEST_REGISTERS: usize = 16;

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
                inquiries.push(words::of_fixed_words(context, group, &mut would_change));
                inquiries.extend(words::of_other_words(context, group));
                inquiries.extend(lanes::of_lanes(context, group, &mut would_change));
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
    if is_captured_with_others(context, signal, &field, &still) {
        return None;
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
        if signal.kind == SignalKind::Register && held::is_only_held(signal, &still) {
            return held::inquiry(context, signal, &still);
        }
        return Some(of_still_field(context, signal, still));
    }
    if signal.kind == SignalKind::Register && held::is_loaded_from_itself(context, signal, &still) {
        return held::inquiry(context, signal, &still);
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

/// Whether a field only gets its value with a whole struct from a port. A guard on that struct then fixes it on purpose, as it would a bit.
fn is_captured_with_others(
    context: &Context,
    signal: &Signal,
    field: &Range<usize>,
    stuck: &Pattern,
) -> bool {
    let movers = movers(signal, stuck);
    let is_whole =
        |write: &&Write| write.kind == WriteKind::Other && write.bits == Some(0..signal.bits.len());
    let mut ports = context.own_signals().map(|it| it.1);
    let is_its_source = |port: &Signal| {
        port.kind == SignalKind::Input
            && port.bits.len() == signal.bits.len()
            && context.takes_from(signal, port)
    };
    field.len() == 1
        && signal.kind == SignalKind::Register
        && !movers.is_empty()
        && movers.iter().all(is_whole)
        && still(context, signal, 0..signal.bits.len()).0.len() < signal.bits.len()
        && ports.any(is_its_source)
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

/// Simulation may just have missed the moment, so a field that is not stuck as a whole is left alone.
fn of_still_field<'a>(context: &'a Context, signal: &'a Signal, still: Pattern) -> Inquiry<'a> {
    Inquiry::new(vec![changes(signal, &still)], move |proved| {
        if proved[0] {
            vec![of_part(context, signal, &still)]
        } else {
            Vec::new()
        }
    })
}

/// A register that is declared in general terms may have bits or fields to spare, and one may be there only for an assertion.
fn of_part(context: &Context, signal: &Signal, stuck: &Pattern) -> Suspicion {
    let mut suspicion = suspicion(context, signal, stuck);
    let bits = Vec::from_iter(stuck.0.iter().map(|&(bit, _)| signal.bits[bit]));
    let is_inner = signal.kind == SignalKind::Register && !signal.is_output;
    let is_spare =
        || !reads::are_bits_read(context, &bits) || bypass::is_bypassed(context, signal, stuck);
    if is_inner && is_spare() || alarms::watches_a_child(context, signal, stuck) {
        suspicion.stake = Stake::Harmless;
    }
    suspicion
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
    // Other parameters need only bring the statement to life, in whichever of its fields.
    let fellows = signal
        .writes
        .iter()
        .filter(|it| it.location == write.location);
    let written = fellows.filter_map(|it| it.bits.clone());
    let mut bits = BTreeSet::from_iter(still.0.iter().copied());
    bits.extend(written.flat_map(|bits| stuck::still(context, signal, bits).0));
    suspicion.subject = Subject::Bits(Vec::from_iter(bits));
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
    let is_addressed = signal.writes.iter().any(|write| write.picks_one_bit);
    still.0.retain(|&(bit, value)| {
        let conditions = would_change.conditions_of(signal, &[bit]);
        let movers = movers(signal, &Pattern(vec![(bit, value)]));
        if is_addressed {
            // A scoreboard keeps out the bit of a zero register on purpose.
            return movers.iter().any(|write| write.picks_one_bit)
                && (bit > 0 || would_change.apart_from(&conditions, signal, bit, value));
        }
        // In a table of constants, a bit that all rows agree on would change only if no row were picked.
        if !signal.writes.is_empty() && movers.is_empty() {
            return false;
        }
        if shifts_itself && held::stays_in_place(context, signal, bit) {
            return true;
        }
        if shifts_itself || is_written_apart(bit) {
            !conditions.is_empty() && would_change.under_any_condition(signal, bit, value)
        } else {
            let has_own_logic = conditions
                .iter()
                .any(|condition| !shared.contains(condition));
            has_own_logic && would_change.apart_from(&shared, signal, bit, value)
        }
    });
    if still.0.is_empty() || shows_a_zero_register(signal, &still) {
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
        if stuck.0.is_empty() || shows_a_zero_register(signal, &stuck) {
            Vec::new()
        } else {
            vec![of_part(context, signal, &stuck)]
        }
    }))
}

/// Whether only the first bit of an output or a scoreboard is stuck, and a loop makes all bits alike. The cause is then in the first of some registers.
fn shows_a_zero_register(signal: &Signal, still: &Pattern) -> bool {
    let is_in_a_loop = |write: &Write| write.bits.is_none();
    let is_alike = if signal.kind == SignalKind::Register {
        signal.bits.len() >= FEWEST_REGISTERS
            && !signal.writes.is_empty()
            && signal.writes.iter().all(is_in_a_loop)
    } else {
        matches!(&signal.writes[..], [only] if is_in_a_loop(only))
    };
    is_alike && matches!(still.0[..], [(0, _)])
}
