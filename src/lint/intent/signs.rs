//! Whether a statement can be seen at work in another elaboration of its module.

use crate::engine::aig::{Aig, Edge};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::formula::Formula;

const TICKS_PER_GOAL: u64 = 200_000;

#[derive(PartialEq)]
pub enum Sign {
    Absent,
    Undecided,
    AtWork,
}

/// `goals` has, for each statement, all that must be seen to happen in `other`.
pub fn seek(other: &Context, goals: &[Vec<Formula>]) -> Vec<Sign> {
    let circuit = &mut without_floating_wires(other);
    // A real fault is there in every configuration, and then mostly easy to prove.
    let mut signs = signs_of(goals, other.decide_hastily(circuit, goals.iter().flatten()));
    let is_hard = |&at: &usize| signs[at] == Sign::Undecided;
    let hard: Vec<usize> = (0..goals.len()).filter(is_hard).collect();
    let hard_goals: Vec<Vec<Formula>> = hard.iter().map(|&at| goals[at].clone()).collect();
    let verdicts = other.decide_within(circuit, hard_goals.iter().flatten(), TICKS_PER_GOAL);
    for (at, sign) in hard.into_iter().zip(signs_of(&hard_goals, verdicts)) {
        signs[at] = sign;
    }
    signs
}

/// `verdicts` has one for each goal of each statement.
fn signs_of(goals: &[Vec<Formula>], verdicts: Vec<Verdict>) -> Vec<Sign> {
    let mut verdicts = verdicts.into_iter();
    let sign = |goals: &Vec<Formula>| {
        let own: Vec<Verdict> = verdicts.by_ref().take(goals.len()).collect();
        if own.is_empty()
            || own
                .iter()
                .any(|verdict| matches!(verdict, Verdict::Proved(_)))
        {
            Sign::Absent
        } else if own.contains(&Verdict::Undecided) {
            Sign::Undecided
        } else {
            Sign::AtWork
        }
    };
    goals.iter().map(sign).collect()
}

/// A configuration often leaves the wires of what it switches off undriven. They show nothing at work.
fn without_floating_wires(context: &Context) -> Aig {
    let circuit = &context.circuit.aig;
    let low: Vec<Edge> = context.floating_bits().iter().map(|&bit| !bit).collect();
    circuit.cone_with(&circuit.outputs, &low).aig
}
