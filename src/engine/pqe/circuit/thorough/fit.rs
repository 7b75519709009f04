//! From a change that helps one lane to a patch that helps many.

use super::lanes::{LANES, Lanes};
use super::rule::{Attempt, Exercise, Patch};
use crate::engine::aig::Edge;

const MOST_CONDITIONS: usize = 4;

/// The patch that makes `flips` in `lane` and in lanes like it, if it helps more than that one.
/// Its conditions are old values of those inputs, and of the outputs that they affect. Overwrites `draft`.
pub fn fit_patch(
    exercise: &Exercise,
    attempt: &Attempt,
    lane: usize,
    flips: &[usize],
    draft: &mut Attempt,
) -> Option<Patch> {
    let flipped = |&input: &usize| (input, !attempt.inputs[input].has(lane));
    let mut patch = Patch {
        when: Vec::new(),
        sets: flips.iter().map(flipped).collect(),
    };
    let mut inputs = attempt.inputs.clone();
    exercise.apply(&patch, &mut inputs);
    exercise.attempt(inputs, draft);
    let gains: Vec<i64> = (0..LANES)
        .map(|lane| draft.merit(lane) - attempt.merit(lane))
        .collect();
    let gain = |lanes: Lanes| {
        let mut sum = 0;
        lanes.for_each(|lane| sum += gains[lane]);
        sum
    };

    let circuit = exercise.circuit;
    let mut conditions = circuit.outputs.clone();
    conditions.retain(|&output| attempt.values.of(output) != draft.values.of(output));
    conditions.extend(flips.iter().map(|&input| circuit.inputs()[input]));
    for edge in &mut conditions {
        *edge = edge.equals(exercise.before.of(*edge).has(lane));
    }

    // A condition that gains little is likely to fit this population only.
    let least_gain = gains[lane] / 3;
    let mut affected = Lanes::of_bits(|lane| gains[lane] != 0);
    while patch.when.len() < MOST_CONDITIONS {
        exercise
            .budget
            .charge((conditions.len() * affected.count() / 64) as u64);
        let narrowed = |edge: Edge| affected & exercise.before.of(edge);
        let best = *conditions
            .iter()
            .max_by_key(|&&edge| gain(narrowed(edge)))?;
        if gain(narrowed(best)) <= gain(affected) + least_gain {
            break;
        }
        affected = narrowed(best);
        patch.when.push(best);
    }
    if gain(affected) <= gains[lane] + gains[lane] / 10 {
        return None;
    }
    Some(patch)
}
