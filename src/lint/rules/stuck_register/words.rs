//! The words of a memory that no write reaches.

use std::collections::BTreeSet;
use std::ops::Range;

use super::reads::is_read;
use super::stuck::{changes, still, suspicion};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::data_word::Window;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Inquiry, Stake, Subject, Suspicion, related};
use crate::lint::unwritten;
use crate::lint::words::{self, Pattern};
use crate::lint::would_change::WouldChange;
use crate::netlist::map::{FreeAddress, Signal};

const TICKS: u64 = 2_000_000;
/// Each word needs a run of its own. Of more than so many, a sample is asked first.
const MOST_WORDS_ASKED: usize = 1_024;
const WORDS_IN_SAMPLE: usize = 32;
const FEWEST_SPARE_WORDS: u64 = 3;

/// Those that the model holds at fixed addresses.
pub fn of_fixed_words<'a>(
    context: &'a Context,
    memory: &[&'a Signal],
    would_change: &mut WouldChange,
) -> Inquiry<'a> {
    // The first word may be a zero register.
    let words = &memory[1..];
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
    let mut goals = Vec::from_iter(candidates.iter().map(|(word, still)| changes(word, still)));
    if goals.len() > MOST_WORDS_ASKED && !proves_one_of_a_sample(context, &goals) {
        context.count_undecided(1);
        candidates.clear();
        goals.clear();
    }
    let is_idle_pipeline =
        !candidates.is_empty() && is_idle_pipeline(context, memory, would_change);
    let memory = memory.to_vec();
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
        suspicion.evidence = related(first.main_assignment(), "this assignment never changes it");
        let mut has_a_spare_end = false;
        let is_stuck = |word: &Signal| stuck.iter().any(|it| it.0.name == word.name);
        let fixed = memory[1..].iter().filter(|word| word.address.is_none());
        let stuck_at_the_end = fixed.clone().rev().take_while(|it| is_stuck(it)).count();
        if stuck_at_the_end > 0 {
            suspicion.subject = Subject::LastWords {
                has_holes: stuck_at_the_end < stuck.len(),
                memory: first.memory.clone().unwrap_or_default(),
                words: stuck.iter().map(|it| it.0.name.clone()).collect(),
            };
            if (stuck.len() == 1 || stuck.len() == fixed.count())
                && let Some(lowest) = start_of_unwritten_end(context, &memory, still)
            {
                let highest = &stuck[stuck.len() - 1].0.name;
                suspicion.message = format!("`{lowest}` to `{highest}` never change");
            } else if stuck.len() == 1 {
                has_a_spare_end = has_a_long_unwritten_end(context, &memory, still);
            }
        }
        if has_a_spare_end
            || are_spare(&memory, is_stuck)
            || is_a_patched_table(context, &memory[1..], is_stuck)
            || are_left_out(context, &memory, is_stuck)
        {
            suspicion.stake = suspicion.stake.min(Stake::Harmless);
        }
        if are_read_only(context, &memory[1..], is_stuck) || is_idle_pipeline {
            suspicion.stake = Stake::Intended;
        }
        vec![suspicion]
    })
}

/// It starts with the last word. An odd stride gives each bit of the address both values.
fn proves_one_of_a_sample(context: &Context, goals: &[Formula]) -> bool {
    let stride = (goals.len() / WORDS_IN_SAMPLE) | 1;
    let sample = goals.iter().rev().step_by(stride);
    let verdicts = context.decide(&mut context.circuit.aig.clone(), sample);
    verdicts.iter().any(|it| matches!(it, Verdict::Proved(_)))
}

/// Of a large memory the model holds only the last word. If an address lacks bits, far more are lost: this names the first.
fn start_of_unwritten_end(
    context: &Context,
    memory: &[&Signal],
    still: &Pattern,
) -> Option<String> {
    let word = *memory.iter().find(|word| word.address.is_some())?;
    let address = address_by_one_index(memory, word)?;
    let size = address.range.clone().count() as u64;
    let powers = (0..address.bits.len()).map(|bit| 1 << bit);
    let starts = Vec::from_iter(powers.filter(|&start| start + 1 < size));
    let is_written = |&start: &u64| changes_from(start, word, address, still);
    let goals = Vec::from_iter(starts.iter().map(is_written));
    let verdicts = context.decide(&mut context.circuit.aig.clone(), &goals);
    let lowest = (verdicts.iter()).position(|it| matches!(it, Verdict::Proved(_)))?;
    Some(name_at(word, address, starts[lowest]))
}

/// Whether a large memory has a power of two of words, and more are unwritten at its end than a slip in a pointer loses.
fn has_a_long_unwritten_end(context: &Context, memory: &[&Signal], still: &Pattern) -> bool {
    memory.iter().any(|word| {
        address_by_one_index(memory, word).is_some_and(|address| {
            let size = address.range.clone().count() as u64;
            let start = size.saturating_sub(FEWEST_SPARE_WORDS);
            size.is_power_of_two() && context.proves(&changes_from(start, word, address, still))
        })
    })
}

/// That the word which stands for all changes, at an address of `start` or more.
fn changes_from(start: u64, word: &Signal, address: &FreeAddress, still: &Pattern) -> Formula {
    let is_there = Formula::AtLeast(address.bits.clone(), start);
    Formula::All(vec![is_there, changes(word, still)])
}

/// Whether each word is the next stage of the one before, and the first is only ever given one value.
fn is_idle_pipeline(context: &Context, words: &[&Signal], would_change: &mut WouldChange) -> bool {
    let first = words[0];
    let still = still(context, first, 0..first.bits.len());
    let mut bits = still.0.iter();
    still.0.len() == first.bits.len()
        && words
            .windows(2)
            .all(|pair| context.takes_from(pair[1], pair[0]))
        && !bits.any(|&(bit, value)| would_change.under_any_condition(first, bit, value))
}

/// Whether the stuck words are the last ones, and look as if the declaration were just generous.
/// A slip in a pointer loses one or two words of a round number, or half of them.
fn are_spare(words: &[&Signal], is_stuck: impl Fn(&Signal) -> bool) -> bool {
    let free_address = words.iter().find_map(|word| word.address.as_ref());
    let size = free_address.map_or(words.len(), |it| it.range.clone().count());
    let fixed = Vec::from_iter(words.iter().filter(|word| word.address.is_none()));
    let spare = fixed.iter().rev().take_while(|word| is_stuck(word)).count();
    if fixed.iter().filter(|word| is_stuck(word)).count() != spare {
        return false;
    }
    let used = size - spare;
    match spare {
        // As `[0:DEPTH]` gives it.
        1 => used > 0 && (used.is_multiple_of(8) || used.is_multiple_of(100)),
        2 => false,
        _ => free_address.is_none() && size.is_power_of_two() && used > size / 2,
    }
}

/// Whether nothing reads the stuck words, and no pointer falls short of them: they end a pipeline, or are holes in a map of addresses.
fn are_left_out(context: &Context, words: &[&Signal], is_stuck: impl Fn(&Signal) -> bool) -> bool {
    let array = words[0].declared_as.map(|it| &context.map.names[it]);
    let stuck = words.iter().filter(|word| is_stuck(word));
    let bits = Vec::from_iter(stuck.flat_map(|word| word.bits.iter().copied()));
    let are_holes =
        words.iter().all(|it| it.address.is_none()) && !is_stuck(words[words.len() - 1]);
    (are_holes || array.is_some_and(|it| it.has_fixed_indices))
        && !is_read(context, words, &bits, &Formula::All(Vec::new()))
}

/// Whether most words are stuck, and hold a table.
fn is_a_patched_table(
    context: &Context,
    words: &[&Signal],
    is_stuck: impl Fn(&Signal) -> bool,
) -> bool {
    let stuck = Vec::from_iter(words.iter().filter(|word| is_stuck(word)));
    let starts = BTreeSet::from_iter(stuck.iter().map(|word| context.initial_value(&word.bits)));
    let is_whole = words.iter().all(|word| word.address.is_none());
    is_whole && 4 * stuck.len() > 3 * words.len() && starts.len() > 1
}

/// Whether the stuck words stand in a row, and one starts with a value of its own, as a version number does.
fn are_read_only(context: &Context, words: &[&Signal], is_stuck: impl Fn(&Signal) -> bool) -> bool {
    let runs = words.chunk_by(|a, b| is_stuck(a) == is_stuck(b));
    let (stuck, written): (Vec<_>, Vec<_>) = runs.partition(|run| is_stuck(run[0]));
    let [row] = stuck[..] else {
        return false;
    };
    let start = |word: &&Signal| context.initial_value(&word.bits);
    let other_starts: BTreeSet<_> = written.concat().iter().map(start).collect();
    let is_own = |value: u64| value != 0 && !other_starts.contains(&Some(value));
    other_starts.len() == 1 && row.iter().filter_map(start).any(is_own)
}

/// Those between the fixed words of a large memory. The word that stands for all shows at which addresses it never changes.
pub fn of_other_words<'a>(context: &'a Context, memory: &[&'a Signal]) -> Option<Inquiry<'a>> {
    let word = *memory.iter().find(|word| word.address.is_some())?;
    let address = address_by_one_index(memory, word)?;
    // What a memory is loaded with may well be protected.
    let empty = Pattern::of_value(0, 0..word.bits.len());
    let starts_empty = |&bit| context.initial_bit(bit) == Some(false);
    if !word.bits.iter().all(starts_empty) {
        return None;
    }
    let window = Window::of_change(context, &word.bits, &address.bits);
    let Some(gaps) = unwritten::gaps(&window, &context.budget(TICKS)) else {
        context.count_undecided(1);
        return None;
    };
    let last = (address.range.clone().count() - 1) as u64;
    let is_in_a_gap = |position| gaps.iter().any(|gap| gap.matches(position));
    // The fixed words tell of these.
    if [1, 2, last].into_iter().any(is_in_a_gap) {
        return None;
    }
    // The first word may be a zero register.
    let lowest = gaps
        .iter()
        .filter_map(|gap| lowest_above_zero(gap, 0..address.bits.len()));
    let position = lowest.min().filter(|&position| position < last)?;
    let is_there = Formula::equals(&address.bits, position);
    if !is_read(context, memory, &word.bits, &is_there) {
        return None;
    }
    let named = Signal {
        name: name_at(word, address, position),
        flat: None,
        ..word.clone()
    };
    Some(Inquiry::of(Suspicion {
        goal: Formula::All(vec![is_there, changes(word, &empty)]),
        message: format!("`{}` never changes", named.name),
        evidence: related(word.main_assignment(), "this assignment never changes it"),
        subject: Subject::Data,
        ..suspicion(context, &named, &empty)
    }))
}

/// An index of several dimensions has no name here.
fn address_by_one_index<'s>(memory: &[&Signal], word: &'s Signal) -> Option<&'s FreeAddress> {
    let address = word.address.as_ref()?;
    (memory[0].name == name_at(word, address, 0)).then_some(address)
}

fn name_at(word: &Signal, address: &FreeAddress, position: u64) -> String {
    let memory = word.memory.as_deref().unwrap_or_default();
    format!("{memory}[{}]", address.range.start + position as i64)
}

fn lowest_above_zero(gap: &Pattern, mut bits: Range<usize>) -> Option<u64> {
    let ones = gap.0.iter().map(|&(bit, value)| u64::from(value) << bit);
    match ones.sum() {
        0 => Some(1 << bits.find(|&bit| gap.matches(1 << bit))?),
        lowest => Some(lowest),
    }
}
