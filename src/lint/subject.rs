//! Finds what a suspicion is about in another elaboration of the same module.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::formula::Formula;
use super::suspicion::{Subject, Suspicion};
use crate::netlist::map::{Branch, Probe, Signal, SourceMap, Write, WriteKind};

/// Of the idle words of a memory. With all, a proof that they stay idle would be too hard.
const MOST_WORDS_ASKED: usize = 3;

/// What must each be seen to happen in `other` for the suspicion's statements to be at work there.
/// `None` if `other` lacks them.
pub fn signs_of_life(
    suspicion: &Suspicion,
    map: &SourceMap,
    other: &Context,
) -> Option<Vec<Formula>> {
    let is_same = |a: &Branch, b: &Branch| (&a.location, a.ordinal) == (&b.location, b.ordinal);
    let counterparts = other.map.branches.iter().filter(|branch| {
        suspicion
            .branches
            .iter()
            .any(|&id| is_same(&map.branches[id], branch))
    });
    let taken: Vec<Probe> = counterparts
        .flat_map(|branch| branch.taken.iter().copied())
        .collect();
    let effect = match &suspicion.subject {
        Subject::Branches if taken.is_empty() => return None,
        Subject::Branches => return Some(vec![Formula::any_of(&taken)]),
        Subject::ChildBranch(place) => {
            let child = other
                .map
                .child_branches
                .iter()
                .find(|child| child.branch.location == *place)?;
            Formula::any_of(&child.branch.taken)
        }
        Subject::Value(places) => {
            let name = suspicion.signals.first()?;
            let mut mentions = other.map.mentions.iter();
            let mention = mentions.find(|mention| {
                places.contains(&mention.location)
                    && other.map.signals[mention.signal].name == *name
            })?;
            Formula::of_mention(other.map, mention)
        }
        Subject::Bits(bits) => {
            let name = suspicion.signals.first()?;
            let signal = other
                .map
                .signals
                .iter()
                .find(|signal| signal.name == *name)?;
            if taken.is_empty() && !keeps_an_assignment(suspicion, map, signal) {
                return None;
            }
            moves(other, signal, bits)
        }
        Subject::LastWords {
            memory,
            words,
            has_holes,
        } => {
            let fixed =
                |word: &&Signal| word.memory.as_ref() == Some(memory) && word.address.is_none();
            let all = Vec::from_iter(other.map.signals.iter().filter(fixed));
            let last = all.last()?;
            // One that is declared for the largest configuration keeps its size, and gains some words.
            // In one that grows, words below the new end may move although the fault is still there. Holes stay where they are.
            let has_same_size = words.last() == Some(&last.name);
            let first = &words[..words.len().min(MOST_WORDS_ASKED)];
            let counts = |word: &&&Signal| {
                word.name == last.name && (has_same_size || !has_holes)
                    || first.contains(&word.name) && (has_same_size || *has_holes)
            };
            let word_moves = |word: &&Signal| {
                let bits = Vec::from_iter((0..word.bits.len()).map(|bit| (bit, false)));
                moves(other, word, &bits)
            };
            Formula::Any(all.iter().filter(counts).map(word_moves).collect())
        }
        Subject::Check(place) => Formula::Bit(
            other
                .map
                .checks
                .iter()
                .find(|check| check.location == *place)?
                .fires,
            true,
        ),
        Subject::Data => {
            let probes = counterparts_by_name(map, other.map);
            suspicion
                .goal
                .translated(&|probe| probes.get(&probe).copied())?
        }
    };
    // A parameter may have made the branch unconditional, and then only its effect can show.
    Some(if taken.is_empty() {
        vec![effect]
    } else {
        vec![effect, Formula::any_of(&taken)]
    })
}

/// Another arm of a `generate` may write the same register, which says nothing for this one.
fn keeps_an_assignment(suspicion: &Suspicion, map: &SourceMap, counterpart: &Signal) -> bool {
    let namesakes = map
        .signals
        .iter()
        .filter(|signal| signal.name == counterpart.name);
    let is_idle = |write: &&Write| match write.branch {
        _ if suspicion.branches.is_empty() => {
            !matches!(write.kind, WriteKind::Hold | WriteKind::Constant(_))
        }
        branch => branch.is_some_and(|branch| suspicion.branches.contains(&branch)),
    };
    let idle: Vec<&Write> = namesakes
        .flat_map(|signal| &signal.writes)
        .filter(is_idle)
        .collect();
    let is_kept = |write: &&Write| {
        counterpart
            .writes
            .iter()
            .any(|other| other.location == write.location)
    };
    idle.is_empty() && suspicion.branches.is_empty() || idle.iter().any(is_kept)
}

/// Another reset value is no sign of life, so a register must leave the one that it has there.
fn moves(context: &Context, signal: &Signal, bits: &[(usize, bool)]) -> Formula {
    let moved = |&(bit, value): &(usize, bool)| {
        let probe = *signal.bits.get(bit)?;
        Some(Formula::Bit(
            probe,
            !context.initial_bit(probe).unwrap_or(value),
        ))
    };
    Formula::Any(bits.iter().filter_map(moved).collect())
}

/// For each bit of a signal in `map`, the same bit of the signal of that name in `other`.
pub fn counterparts_by_name(map: &SourceMap, other: &SourceMap) -> FxHashMap<Probe, Probe> {
    let by_name: FxHashMap<&str, &Signal> = other
        .signals
        .iter()
        .map(|signal| (signal.name.as_str(), signal))
        .collect();
    let mut counterparts = FxHashMap::default();
    for signal in &map.signals {
        if let Some(namesake) = by_name.get(signal.name.as_str()) {
            counterparts.extend(
                signal
                    .bits
                    .iter()
                    .copied()
                    .zip(namesake.bits.iter().copied()),
            );
            if let Some((mine, theirs)) = signal.address.as_ref().zip(namesake.address.as_ref()) {
                counterparts.extend(mine.bits.iter().copied().zip(theirs.bits.iter().copied()));
            }
        }
    }
    counterparts
}
