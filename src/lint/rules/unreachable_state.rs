use std::collections::BTreeMap;

use super::{Definition, Rule};
use crate::base::source::Location;
use crate::lint::context::Context;
use crate::lint::formula::{Formula, fits};
use crate::lint::lost_transition::LostTransition;
use crate::lint::state_machine;
use crate::lint::suspicion::Subject;
use crate::lint::suspicion::{Approach, Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words;
use crate::netlist::map::{Branch, Mention, Relation, Signal, SignalKind, Usage, Write, WriteKind};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("unreachable-state", DOC)
};

const DOC: &str = "\
A register or output never takes a value that the source assigns, decodes or compares.

A state that is never entered, or a count that is never reached, takes everything behind it out of the design.

```verilog
reg [1:0] state;                // too narrow for DRAIN = 4
...
BODY: if (bad) state <= DRAIN;
```

```verilog
reg [2:0] state;
```

A count that only a redundant guard or a spare row of a table waits for loses nothing, and is `information`. Values that only a
`default`, an assertion, a loop index or a recovery such as `if (n > 9) n <= 0` mentions count as intended, like the 0 at which a ring gets a new seed. A counter that wraps
while it waits for a bound that it cannot hold is a fault, even if other parameters would hide it. So is one that is to start again
at such a bound, unless that is just past its range. A register of one bit counts if a `case` lists its states by name.
The limit of a clamp need not be reached. A value that goes to two registers, as in a skid buffer, is not lost if one of them takes it.
An output that is named for an error, and that stays low only because a child behaves, is `information`.
";

/// A comparison with more than this is one with a negative number.
const LARGEST_BOUND: u64 = i32::MAX as u64;

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let mut by_value: BTreeMap<_, Vec<&Mention>> = BTreeMap::new();
    let mentions = context.map.mentions.iter();
    for mention in mentions.filter(|mention| context.asks_about(mention.signal)) {
        let key = (
            mention.signal,
            mention.bits.start,
            mention.bits.end,
            mention.relation,
            mention.value,
        );
        by_value.entry(key).or_default().push(mention);
    }
    by_value
        .into_values()
        .filter_map(|mentions| inquiry(context, mentions))
        .collect()
}

fn inquiry<'a>(context: &'a Context, mentions: Vec<&'a Mention>) -> Option<Inquiry<'a>> {
    let signal = &context.map.signals[mentions[0].signal];
    let expected: Vec<&Mention> = mentions
        .iter()
        .copied()
        .filter(|mention| is_expected(context, signal, mention))
        .collect();
    let first = *expected.first()?;
    let mut goals = vec![Formula::of_mention(context.map, first)];
    if is_too_wide(first) && counts_up(signal) {
        goals.push(is_full(signal, first));
    }
    Some(Inquiry::new(goals, move |proved| {
        if !proved[0] {
            return Vec::new();
        }
        let may_wrap = proved.get(1) == Some(&false);
        let judged = expected
            .iter()
            .map(|&mention| (stake(context, signal, mention, may_wrap), mention));
        let strongest = judged
            .rev()
            .max_by_key(|&(stake, mention)| (stake, mention.usage == Usage::Assigned));
        Vec::from_iter(strongest.map(|(stake, mention)| Suspicion {
            stake,
            ..suspicion(context, &mentions, mention)
        }))
    }))
}

fn is_too_wide(mention: &Mention) -> bool {
    !fits(mention.value, mention.bits.len())
}

/// Whether a bound is `>= SIZE` or `> SIZE`, for a counter that wraps at `SIZE` by itself.
fn is_just_past_the_range(bound: &Mention) -> bool {
    let size = 1u128 << bound.bits.len();
    (size..=size + 1).contains(&u128::from(bound.value))
}

fn counts_up(signal: &Signal) -> bool {
    let is_unknown = signal.is_arithmetic && signal.writes.is_empty();
    is_unknown || signal.may_count_up()
}

fn is_full(signal: &Signal, mention: &Mention) -> Formula {
    Formula::All(
        signal.bits[mention.bits.clone()]
            .iter()
            .map(|&bit| Formula::Bit(bit, true))
            .collect(),
    )
}

fn branch_of<'a>(context: &Context<'a>, mention: &Mention) -> Option<&'a Branch> {
    mention.branch.map(|branch| &context.map.branches[branch])
}

/// Whether the designer wrote this mention in the belief that the value occurs.
fn is_expected(context: &Context, signal: &Signal, mention: &Mention) -> bool {
    let branch = branch_of(context, mention);
    let only_recovers = branch.is_some_and(|branch| context.only_recovers(branch));
    let is_state = signal.kind == SignalKind::Register || signal.is_output;
    let is_expected = match (mention.usage, mention.relation) {
        (Usage::Selected, _) => true,
        (Usage::Assigned, _) => is_state && !branch.is_some_and(|branch| branch.is_catch_all),
        _ if is_too_wide(mention) && mention.value > LARGEST_BOUND => false,
        // Other bounds guard against what should not happen, unless a branch or an output hangs on them.
        (_, Relation::AtLeast) => {
            is_too_wide(mention)
                && counts_up(signal)
                && !(only_recovers && is_just_past_the_range(mention))
                && !wraps_before(context, mention)
        }
        // A counter that is cleared at the first value past its range wraps by itself.
        _ if is_too_wide(mention) => {
            !(only_recovers && signal.is_arithmetic && mention.value == 1 << mention.bits.len())
        }
        _ => is_state && (!only_recovers || mention.name.is_some() || signal.is_arithmetic),
    };
    let is_more_than_a_flag =
        mention.bits.len() > 1 || is_too_wide(mention) || is_one_of_two_states(signal, mention);
    is_expected && !mention.is_incidental && is_more_than_a_flag
}

/// A flag is left to `stuck-register`. But one bit whose values a `case` lists by name is a state machine.
fn is_one_of_two_states(signal: &Signal, mention: &Mention) -> bool {
    signal.kind == SignalKind::Register
        && mention.name.is_some()
        && matches!(mention.usage, Usage::Decoded(_))
}

/// Whether the counter is also compared with the value just below the bound, as a pointer is to wrap.
fn wraps_before(context: &Context, bound: &Mention) -> bool {
    context.map.mentions.iter().any(|other| {
        other.signal == bound.signal
            && other.relation == Relation::Equal
            && other.value.checked_add(1) == Some(bound.value)
    })
}

fn stake(context: &Context, signal: &Signal, mention: &Mention, may_wrap: bool) -> Stake {
    let branch = branch_of(context, mention);
    let is_dead = branch.is_some_and(|branch| context.is_dead(branch));
    // Within dead code, it is not for want of a value that a branch is dead.
    let waits_in_vain =
        is_dead && branch.is_some_and(|it| !it.work.is_empty() && !context.is_in_dead_code(it));
    let leads_on = state_machine::leads_on(context.map, mention);
    let is_in_a_table = || {
        let labels = context.map.mentions.iter();
        let mut labels = labels.filter(|it| it.signal == mention.signal && it.own_arm().is_some());
        let row = labels.find(|it| it.branch == mention.branch);
        row.is_some_and(|row| state_machine::is_row_of_full_table(context.map, row))
    };
    match mention.usage {
        Usage::Assigned if is_too_wide(mention) && is_dead => Stake::Harmless,
        Usage::Assigned if is_too_wide(mention) => Stake::LossHere,
        Usage::Assigned if may_land_elsewhere(context, mention) => Stake::Intended,
        _ if mention.name.is_none() && is_dead && is_in_a_table() => Stake::Harmless,
        Usage::Compared(_) if is_a_lock_up(signal, mention) => Stake::Intended,
        Usage::Compared(_) if may_wrap => Stake::LossHere,
        Usage::Compared(_) if mention.relation == Relation::AtLeast => Stake::Intended,
        Usage::Assigned | Usage::Selected => Stake::Loss,
        _ if is_too_wide(mention) => Stake::Loss,
        Usage::Decoded(_) if mention.name.is_none() && (signal.is_arithmetic || !leads_on) => {
            Stake::Harmless
        }
        _ if waits_in_vain || mention.name.is_some() && !signal.is_arithmetic => Stake::Loss,
        _ => Stake::Harmless,
    }
}

/// A ring or an LFSR would stay at 0 for good, so a branch gives it a new seed there.
fn is_a_lock_up(signal: &Signal, mention: &Mention) -> bool {
    let is_seed = |write: &Write| {
        write.branch == mention.branch && matches!(write.kind, WriteKind::Constant(Some(1..)))
    };
    mention.value == 0
        && mention.own_arm().is_some()
        && signal.writes.iter().any(is_seed)
        && signal.writes.iter().any(|it| it.kind == WriteKind::Shift)
}

/// Whether the assigned value goes to another register too, as to both of a skid buffer, and that one may take it.
fn may_land_elsewhere(context: &Context, mention: &Mention) -> bool {
    context.map.mentions.iter().any(|other| {
        let signal = &context.map.signals[other.signal];
        let was_asked = || context.asks_about(other.signal) && is_expected(context, signal, other);
        other.location == mention.location
            && other.signal != mention.signal
            && signal.kind == SignalKind::Register
            && was_asked()
            && !context.is_proved(&Formula::of_mention(context.map, other))
    })
}

/// How to get to the step in which a wider register would take the value.
fn approach(context: &Context, signal: &Signal, mention: &Mention) -> Option<Approach> {
    match branch_of(context, mention) {
        Some(branch) if mention.usage == Usage::Assigned => {
            Some(Approach::Taking(Formula::any_of(&branch.taken)))
        }
        _ if signal.is_arithmetic => Some(Approach::Repeating(is_full(signal, mention))),
        _ => None,
    }
}

/// The later statement that overrides the assignment of a value, if each that assigns it has one.
fn overriding<'s>(signal: &'s Signal, mention: &Mention) -> Option<&'s Location> {
    let writes = signal.writes.iter().filter(|write| {
        write.kind == WriteKind::Constant(Some(mention.value))
            && write.bits.as_ref() == Some(&mention.bits)
    });
    let winners: Option<Vec<&Location>> = writes.map(|it| it.overridden_by.as_ref()).collect();
    winners?.first().copied()
}

/// ` (16'h13e0)`, if the source has it so and the message does not.
fn in_hex(mention: &Mention, spoken: &str) -> String {
    let is_decimal = spoken.bytes().all(|it| it.is_ascii_digit());
    match &mention.literal {
        Some(text) if is_decimal && mention.value > 9 && text.contains(['h', 'H']) => {
            format!(" ({text})")
        }
        _ => String::new(),
    }
}

/// `4'b1000`, for a `1000` that has a 0 or a 1 for each bit.
fn in_binary(signal: &Signal, mention: &Mention) -> Option<String> {
    let digits = mention.literal.as_ref()?;
    let is_binary = digits.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    (is_binary && digits.len() == mention.bits.len() && !signal.is_arithmetic)
        .then(|| format!("{}'b{digits}", digits.len()))
}

/// `mention` is the one of `mentions` that is shown.
fn suspicion(context: &Context, mentions: &[&Mention], mention: &Mention) -> Suspicion {
    let signal = &context.map.signals[mention.signal];
    let width = mention.bits.len();
    let slice = signal.slice(mention.bits.clone());
    let name = mentions.iter().find_map(|mention| mention.name.clone());
    let is_signed = signal.is_signed_slice(&mention.bits);
    let number = words::number_as(mention.value, width, is_signed);
    let spoken = name.as_deref().map_or(number.clone(), words::quoted);
    let invariant = |slice: &str, value: &str| match mention.relation {
        Relation::Equal => format!("{slice} != {value}"),
        Relation::AtLeast if is_signed => format!(
            "$unsigned({slice}) < {}",
            words::number(mention.value, width)
        ),
        Relation::AtLeast => format!("{slice} < {number}"),
    };
    let verb = match mention.usage {
        Usage::Assigned => "assigned",
        Usage::Compared(_) => "compared",
        Usage::Decoded(_) => "decoded",
        Usage::Selected => "used",
    };
    let mut suspicion = Suspicion::new(
        Rule::UnreachableState,
        Formula::of_mention(context.map, mention),
        format!(
            "`{slice}` never reaches {spoken}{}",
            in_hex(mention, &spoken)
        ),
        invariant(&slice, name.as_ref().unwrap_or(&number)),
        related(&mention.location, format!("{spoken} is {verb} here")),
    );
    let short_name = name.as_deref().and_then(|name| name.rsplit("::").next());
    let flat_slice = signal.flat_slice(mention.bits.clone());
    let flat_number = words::number(mention.value, width);
    suspicion.aliases = short_name
        .into_iter()
        .chain([flat_number.as_str()])
        .map(|value| invariant(&flat_slice, value))
        .collect();
    suspicion.otherwise = format!("`{slice}` would reach {spoken}");
    suspicion.subject = Subject::Value(
        mentions
            .iter()
            .map(|mention| mention.location.clone())
            .collect(),
    );
    suspicion.dependants = mentions.iter().filter_map(|mention| mention.site).collect();
    for assigned in mentions
        .iter()
        .filter(|mention| mention.usage == Usage::Assigned)
    {
        suspicion.branches.extend(assigned.branch);
        suspicion.names.extend(
            branch_of(context, assigned)
                .iter()
                .flat_map(|branch| &branch.names),
        );
    }
    suspicion.names.extend(&mention.names);
    let is_named_state = name.is_some() && !signal.is_arithmetic;
    suspicion.clarity = if is_named_state || is_too_wide(mention) {
        Clarity::NamedValue
    } else {
        Clarity::Number
    };
    if is_too_wide(mention) {
        let is_whole = signal.field_bits().contains(&mention.bits);
        let place = if is_whole {
            &signal.declaration
        } else {
            &mention.location
        };
        let needed = 64 - mention.value.leading_zeros();
        let has = if width == 1 {
            "1 bit".into()
        } else {
            format!("{width} bits")
        };
        let guess = in_binary(signal, mention)
            .map_or(String::new(), |literal| format!(": was `{literal}` meant?"));
        suspicion.known_cause = Some(related(
            place,
            format!("`{slice}` has {has}, and {spoken} needs {needed}{guess}"),
        ));
        suspicion.approach = approach(context, signal, mention);
    } else if let Some(winner) = overriding(signal, mention) {
        suspicion.known_cause = Some(related(winner, "this comes later, and always wins"));
    } else if let Some(lost) = LostTransition::of(context, mentions) {
        suspicion.context = lost.guesses(&spoken);
        if let Some(cause) = lost.cause(&spoken).filter(|_| is_named_state) {
            let expectation = std::mem::replace(&mut suspicion.evidence, cause.clone());
            suspicion.context.push(expectation);
            suspicion.known_cause = Some(cause);
        }
    }
    suspicion.about(signal)
}
