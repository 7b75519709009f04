use rayon::prelude::*;

use super::{Definition, Rule};
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::data;
use crate::lint::data_word::{DataWord, Hole, MIN_DATA_WIDTH, Window, focus_of};
use crate::lint::focus::ONTO_TICKS;
use crate::lint::formula::{Formula, next_edge};
use crate::lint::onto::{self, Setting};
use crate::lint::refusals::are_deliberate;
use crate::lint::shaping;
use crate::lint::suspicion::{Clarity, Inquiry, Stake, Suspicion, related};
use crate::lint::words::{self, Pattern};
use crate::netlist::map::{FreeAddress, Signal, SignalKind};

pub const RULE: Definition = Definition {
    invariants: Some(inquire),
    ..Definition::new("unreachable-value", DOC)
};

const DOC: &str = "\
A register, a field or a memory that stores full-width data can never hold some value, or never while its `valid` flag is set.

Random tests almost never try the one value that is lost, and no assertion fails when it is.

```verilog
if (write && dataIn != 32'h5A17C3E9)   // this word is silently dropped
  data[wrPnt] <= dataIn;
```

```verilog
if (write)
  data[wrPnt] <= dataIn;
```

These gaps count as intended: masked, aligned and extended bits, a clamp, a saturation or a range check at either end or before arithmetic, the greatest
value of a sum or of what must be below a variable limit, a gap that includes zero, a gap of more than one value in sixteen, a gap of under eight bits that lie apart or come from
several signals or are in a register of several codes, a field that is fixed by one value of another, a command that raises a flag, starts a state or has an arm with work of its own,
all ones in a word that builds on its own bits or copies a counter, and any gap in a field of under four bits.
A gap of under eight bits that is there only while a flag is set is `information`, and any such gap in a sum or a count is intended.
The product of two wide variables is not taken for data. Of a vector that is loaded in parts, only the lowest part is looked at. Data above the lowest 1,024 bits counts as undecided.
";

/// Enough for a few pipeline stages between a port and the word.
const SIMULATED_CYCLES: usize = 4;
const MAX_HOLES: usize = 48;
/// Each flag that watches a word costs a PQE problem.
const MAX_FLAGS: usize = 3;
/// More gaps than this beside a flag are what the flag decodes.
const MAX_FLAGGED_HOLES: usize = 4;
/// Fewer bits are mostly a code or a count, and the flag tells what follows from that.
const MIN_BITS_OF_FLAGGED_DATA: usize = 8;
/// Of a child's memory, whose own check has tried every word.
const CHILD_WORDS: usize = 2;

fn inquire<'a>(context: &'a Context) -> Vec<Inquiry<'a>> {
    let groups = data::by_memory(context, data::words(context));
    groups
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(|group| of_group(context, group))
        .collect()
}

fn of_group<'a>(context: &'a Context, group: &'a [DataWord]) -> Vec<Inquiry<'a>> {
    let signal = |word: &DataWord| &context.map.signals[word.signal];
    let tried = if signal(&group[0]).is_own {
        group.len()
    } else {
        CHILD_WORDS
    };
    // The words of a memory nearly always share their gaps, so the first word with any speaks for the rest.
    let mut each = group
        .iter()
        .take(tried)
        .enumerate()
        .map(|(index, word)| holes(context, word, index < 2));
    if let Some(holes) = each.find(|holes| !holes.is_empty()) {
        // A child's intended gaps are not even a hint here, and a proof would take the whole hierarchy.
        if !signal(&group[0]).is_own && shaping::is_intended(context, &group[0], &holes) {
            return Vec::new();
        }
        let goals = group
            .iter()
            .flat_map(|word| holes.iter().map(move |hole| hole.formula(signal(word))))
            .collect();
        return vec![Inquiry::new(goals, move |proved| {
            Vec::from_iter(conclude(context, group, &holes, proved))
        })];
    }
    let mut inquiries = Vec::new();
    for word in group.iter().filter(|word| signal(word).is_own) {
        if let Some(address) = &signal(word).address {
            inquiries.extend(at_some_addresses(context, word, address));
        } else if group.len() == 1 {
            let flags = data::watching_flags(context, word)
                .into_iter()
                .take(MAX_FLAGS);
            inquiries.extend(
                flags.filter_map(|flag| beside_flag(context, word, &context.map.signals[flag])),
            );
        }
    }
    inquiries
}

fn holes(context: &Context, word: &DataWord, also_from_simulation: bool) -> Vec<Pattern> {
    let mut found = if context.stop.is_requested() {
        None
    } else {
        word.window.holes(context, &word.load, MAX_HOLES)
    };
    if also_from_simulation
        && found.as_ref().is_none_or(Vec::is_empty)
        && !context.stop.is_requested()
        && let Some(window) = Window::from_simulation(
            context,
            focus_of(&context.map.signals[word.signal]),
            SIMULATED_CYCLES,
        )
        && let Some(load) = window.load(context)
    {
        found = window.holes(context, &load, MAX_HOLES);
    }
    let is_undecided = found.is_none() || has_data_beyond_the_focus(context, word);
    context.count_undecided(usize::from(is_undecided));
    let mut patterns: Vec<Pattern> = found.into_iter().flatten().map(Pattern).collect();
    patterns.sort_by_key(|pattern| pattern.0.iter().rev().copied().collect::<Vec<_>>());
    patterns
}

fn has_data_beyond_the_focus(context: &Context, word: &DataWord) -> bool {
    let signal = &context.map.signals[word.signal];
    let width = focus_of(signal).len();
    width < signal.bits.len() && word.load.field.iter().any(|&(bit, _)| bit + 1 == width)
}

/// The gaps of a word together with some other bits, each as its part in the word and its part in those.
fn holes_beside(
    context: &Context,
    signal: &Signal,
    companion: &Signal,
    most: usize,
) -> Vec<(Pattern, Pattern)> {
    let window = Window::from_any_state(context, focus_of(signal), &companion.bits);
    let Some(load) = window.load(context) else {
        return Vec::new();
    };
    let address = window.aig.support(&window.companions);
    let budget = context.budget(ONTO_TICKS);
    let is_onto = |setting| onto::is_onto_in(&window, &load, setting, &budget);
    let may_have_gaps = match window.companions[..] {
        [flag] => {
            let is_onto = [false, true].map(|value| is_onto(Setting::While(flag.equals(value))));
            let has_gaps = |value: bool| {
                is_raised(context, companion, value) && is_onto[usize::from(value)] == Some(false)
            };
            !is_onto.contains(&None) && (has_gaps(false) || has_gaps(true))
        }
        _ => is_onto(Setting::ForAll(&address)) == Some(false),
    };
    if !may_have_gaps {
        return Vec::new();
    }
    let found = window.holes(context, &load, most);
    context.count_undecided(usize::from(found.is_none()));
    let width = window.aig.outputs.len();
    let split = |hole: Hole| Pattern(hole).split_at(width);
    found.into_iter().flatten().map(split).collect()
}

/// Whether a flag with this value may say that its word is valid. None does so right after reset.
fn is_raised(context: &Context, flag: &Signal, value: bool) -> bool {
    context.initial_bit(flag.bits[0]) != Some(value)
}

/// A value that the word holds only while a flag says that it is not to be used.
fn beside_flag<'a>(context: &Context, word: &DataWord, flag: &Signal) -> Option<Inquiry<'a>> {
    let signal = &context.map.signals[word.signal];
    let holes = holes_beside(context, signal, flag, MAX_FLAGGED_HOLES);
    let (_, set) = holes.first()?;
    let is_filter =
        |(value, when): &(Pattern, Pattern)| when == set && value.0.len() >= MIN_DATA_WIDTH;
    // A flag that is cleared by one value only decodes it, if it has no other reason to be clear.
    if set.0.is_empty() || !is_raised(context, flag, set.0[0].1) || !holes.iter().all(is_filter) {
        return None;
    }
    let lost: Vec<Pattern> = holes.iter().map(|(value, _)| value.clone()).collect();
    let mut suspicion = suspicion(context, word, &signal.name, &lost);
    suspicion.goal = Formula::All(vec![suspicion.goal, set.formula(flag)]);
    suspicion.message += &format!(" while `{}` is {}", flag.name, set.describe(flag));
    suspicion.invariant = format!("{} || {}", set.test(flag, false), suspicion.invariant);
    suspicion.signals.push(flag.name.clone());
    if lost
        .iter()
        .all(|hole| hole.0.len() < MIN_BITS_OF_FLAGGED_DATA)
    {
        suspicion.stake = suspicion.stake.min(Stake::Harmless);
    }
    let valid = next_edge(&context.circuit.aig, flag.bits[0]).equals(set.0[0].1);
    // A sum and a comparison that are made of one number are bound to tell of each other.
    let copies_a_count = word
        .source
        .is_some_and(|it| context.map.signals[it].only_counts_up());
    if signal.is_arithmetic || copies_a_count || are_deliberate(context, word, valid, &lost) {
        suspicion.stake = Stake::Intended;
    }
    Some(Inquiry::of(suspicion))
}

/// A value that only some words of a large memory never hold.
fn at_some_addresses<'a>(
    context: &Context,
    word: &DataWord,
    address: &FreeAddress,
) -> Vec<Inquiry<'a>> {
    let signal = &context.map.signals[word.signal];
    let index = Signal {
        name: "address".into(),
        bits: address.bits.clone(),
        ..Signal::default()
    };
    let memory = signal.memory.as_ref().unwrap_or(&signal.name);
    let mut inquiries = Vec::new();
    for (value, place) in holes_beside(context, signal, &index, MAX_HOLES) {
        // Any word at such an address shows the gap, so the lowest is named.
        let lowest: u64 = place
            .0
            .iter()
            .map(|&(bit, is_set)| u64::from(is_set) << bit)
            .sum();
        if value.0.len() < MIN_DATA_WIDTH
            || !address
                .range
                .contains(&(address.range.start + lowest as i64))
        {
            continue;
        }
        let name = format!("{memory}[{}]", address.range.start + lowest as i64);
        let named = Signal {
            name: name.clone(),
            flat: None,
            ..signal.clone()
        };
        let mut suspicion = about_word(context, word, &named, &name, &[value]);
        suspicion.goal = Formula::All(vec![suspicion.goal, Formula::equals(&address.bits, lowest)]);
        inquiries.push(Inquiry::of(suspicion));
    }
    inquiries
}

fn conclude(
    context: &Context,
    group: &[DataWord],
    holes: &[Pattern],
    proved: &[bool],
) -> Option<Suspicion> {
    let signal = |word: &DataWord| &context.map.signals[word.signal];
    let by_word: Vec<&[bool]> = proved.chunks(holes.len()).collect();
    let first = by_word.iter().position(|proved| proved.contains(&true))?;
    let alike: Vec<&Signal> = group
        .iter()
        .zip(&by_word)
        .filter(|(_, proved)| **proved == by_word[first])
        .map(|(word, _)| signal(word))
        .collect();
    let lost: Vec<Pattern> = holes
        .iter()
        .zip(by_word[first])
        .filter(|(_, is_proved)| **is_proved)
        .map(|(hole, _)| hole.clone())
        .collect();
    let word = &group[first];
    let Some(memory) = &signal(word).memory else {
        return Some(suspicion(context, word, &signal(word).name, &lost));
    };
    let modelled = context
        .map
        .signals
        .iter()
        .filter(|other| other.memory.as_ref() == Some(memory));
    let is_every_word =
        alike.iter().any(|word| word.address.is_some()) || alike.len() == modelled.count();
    let mut suspicion = suspicion(
        context,
        word,
        if is_every_word {
            memory
        } else {
            &signal(word).name
        },
        &lost,
    );
    if is_every_word {
        suspicion.notes.push("it holds for every word".into());
    } else if alike.len() > 1 {
        let names: Vec<String> = alike[1..]
            .iter()
            .map(|word| format!("`{}`", word.name))
            .collect();
        suspicion
            .notes
            .push(format!("the same holds for {}", words::list(&names, "and")));
    }
    Some(suspicion)
}

fn suspicion(context: &Context, word: &DataWord, subject: &str, lost: &[Pattern]) -> Suspicion {
    about_word(
        context,
        word,
        &context.map.signals[word.signal],
        subject,
        lost,
    )
}

/// `subject` is what the message calls the word: its own name, or that of its memory.
fn about_word(
    context: &Context,
    word: &DataWord,
    signal: &Signal,
    subject: &str,
    lost: &[Pattern],
) -> Suspicion {
    let width = signal.bits.len();
    let source = word.source.map(|source| &context.map.signals[source]);
    let range = words::as_range(lost, width).filter(|(first, last)| first < last);
    let literal = |value: u128| {
        words::literal(
            &(0..width)
                .map(|bit| value >> bit & 1 == 1)
                .collect::<Vec<bool>>(),
        )
    };
    let tests = |test: fn(&Pattern, &Signal, bool) -> String| {
        lost.iter()
            .map(|hole| test(hole, signal, false))
            .collect::<Vec<_>>()
            .join(" && ")
    };
    let mut message = match lost
        .iter()
        .map(|hole| hole.runs(signal))
        .collect::<Vec<_>>()
        .concat()[..]
    {
        // The gap is all of one field.
        [(ref field, ref value)]
            if signal.fields.iter().any(|known| {
                known.bits.len() == lost[0].0.len() && known.bits.start == lost[0].0[0].0
            }) =>
        {
            format!(
                "`{}` can never hold {value}",
                field.replacen(&signal.name, subject, 1)
            )
        }
        _ => format!(
            "`{subject}` can never hold {}",
            words::list(
                &lost
                    .iter()
                    .map(|hole| hole.describe(signal))
                    .collect::<Vec<_>>(),
                "or"
            )
        ),
    };
    let mut invariant = tests(Pattern::test);
    if let Some((first, last)) = range
        && !signal.is_signed
    {
        message = format!(
            "`{subject}` can never hold {} to {}",
            literal(first),
            literal(last)
        );
        invariant = format!(
            "{0} < {1} || {0} > {2}",
            signal.name,
            literal(first),
            literal(last)
        );
    }
    let stores = source.map_or("data".into(), |source| {
        format!("`{}`", source.memory.as_ref().unwrap_or(&source.name))
    });
    let evidence = related(
        &signal.declaration,
        format!("stores {stores}, which can be any value"),
    );
    let goal = Formula::Any(lost.iter().map(|hole| hole.formula(signal)).collect());
    let mut suspicion = Suspicion::new(Rule::UnreachableValue, goal, message, invariant, evidence);
    suspicion.aliases.push(tests(Pattern::flat_test));
    suspicion.otherwise = "the value would be stored".into();
    suspicion.signals.push(signal.name.clone());
    suspicion.is_in_child = !signal.is_own;
    suspicion.clarity = match source {
        _ if signal.memory.is_some() => Clarity::NamedValue,
        Some(source) if source.kind != SignalKind::Input => Clarity::Output,
        _ => Clarity::Register,
    };
    if shaping::is_intended(context, word, lost) || are_deliberate(context, word, Edge::TRUE, lost)
    {
        suspicion.stake = Stake::Intended;
    }
    suspicion
}
