//! A lane of a memory that no write reaches: the same bits of every word, such as one byte.

use super::reads::is_read;
use super::stuck::{changes, suspicion};
use crate::lint::context::Context;
use crate::lint::formula::Formula;
use crate::lint::suspicion::{Inquiry, related};
use crate::lint::words::Pattern;
use crate::lint::would_change::WouldChange;
use crate::netlist::map::{Probe, Signal};

/// Narrower lanes are flags, and an option often leaves one out.
const MIN_LANE_WIDTH: usize = 4;

pub fn of_lanes<'a>(
    context: &'a Context,
    memory: &[&'a Signal],
    would_change: &mut WouldChange,
) -> Option<Inquiry<'a>> {
    // The first word may be a zero register. An array that is written word by word has other rules for each.
    let word = *memory.get(1)?;
    let is_alike = |other: &&Signal| other.bits.len() == word.bits.len() && other.writes.is_empty();
    if !memory.iter().all(is_alike) {
        return None;
    }
    let in_every_word = |bit: usize| memory.iter().map(move |word| word.bits[bit]);
    let is_zero = |probe: Probe| context.simulation.constant(probe) == Some(false);
    let (zeros, moving): (Vec<usize>, Vec<usize>) =
        (0..word.bits.len()).partition(|&bit| in_every_word(bit).all(is_zero));
    if zeros.len() < MIN_LANE_WIDTH || moving.is_empty() {
        return None;
    }
    let shared = would_change.conditions_of(word, &moving);
    let is_left_out = |&bit: &usize| {
        let conditions = would_change.conditions_of(word, &[bit]);
        let has_own_logic = conditions.iter().any(|it| !shared.contains(it));
        has_own_logic && would_change.apart_from(&shared, word, bit, false)
            || context.model.only_holds(word.bits[bit])
    };
    let left_out = Vec::from_iter(zeros.into_iter().filter(is_left_out));
    let mut lanes = left_out.chunk_by(|low, high| low + 1 == *high);
    let lane = lanes.find(|lane| lane.len() >= MIN_LANE_WIDTH)?;
    let probes = Vec::from_iter(lane.iter().map(|&bit| word.bits[bit]));
    if !is_read(context, memory, &probes, &Formula::ALWAYS) {
        return None;
    }
    let stuck = Pattern(lane.iter().map(|&bit| (bit, false)).collect());
    let mut suspicion = suspicion(context, word, &stuck);
    suspicion.notes.push("it holds for every word".into());
    if probes.iter().all(|&bit| context.model.only_holds(bit)) {
        let place = word.main_assignment();
        suspicion.known_cause = Some(related(place, "no assignment writes these bits"));
    }
    let in_any_word = Formula::Any(memory.iter().map(|word| changes(word, &stuck)).collect());
    let goals = vec![suspicion.goal.clone(), in_any_word];
    Some(Inquiry::new(goals, move |proved| {
        Vec::from_iter((proved == [true, true]).then(|| suspicion.clone()))
    }))
}
