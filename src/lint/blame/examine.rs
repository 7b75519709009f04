//! The suspects of each invariant, and from them the order in which invariants are taken for roots.

use rayon::prelude::*;

use super::suspects::{Instrumented, Suspect};
use crate::engine::aig::{Aig, Edge};
use crate::engine::prove::{Proof, Verdict};
use crate::lint::Rule;
use crate::lint::context::Context;
use crate::lint::suspicion::Suspicion;

/// An invariant that belongs to no finding yet.
pub struct Open {
    /// Its position among the suspicions.
    pub index: usize,
    pub suspects: Vec<Suspect>,
}

pub struct Examiner<'a> {
    context: &'a Context<'a>,
    suspicions: &'a [Suspicion],
    instrumented: Instrumented,
    /// What the proofs and the goals speak of.
    plain: Aig,
    proofs: Vec<Option<Proof>>,
    goals: Vec<Edge>,
}

impl<'a> Examiner<'a> {
    pub fn new(context: &'a Context, suspicions: &'a [Suspicion]) -> Examiner<'a> {
        let (mut plain, proofs) = proofs(context, suspicions);
        let goals = suspicions.iter().map(|it| it.goal.build(&mut plain));
        Examiner {
            context,
            suspicions,
            instrumented: Instrumented::new(context),
            goals: goals.collect(),
            plain,
            proofs,
        }
    }

    /// The likeliest root comes last.
    pub fn examine(&self, indices: Vec<usize>) -> Vec<Open> {
        let examined = indices.into_par_iter().map(|index| Open {
            index,
            suspects: self.suspects(index),
        });
        let mut open: Vec<Open> = examined.collect();
        open.sort_by_key(|open| {
            let suspicion = &self.suspicions[open.index];
            (
                suspicion.known_cause.is_none(),
                // A value that is cut explains the register that never gets it.
                suspicion.rule != Rule::CutValue,
                open.suspects.len(),
                suspicion.clarity,
                open.suspects.iter().map(|suspect| suspect.distance).min(),
            )
        });
        open.reverse();
        open
    }

    fn suspects(&self, index: usize) -> Vec<Suspect> {
        // The invariant is proved already; without this second proof only blame is poorer.
        let Some(proof) = &self.proofs[index] else {
            return Vec::new();
        };
        let goal = &self.suspicions[index].goal;
        self.instrumented
            .suspects(self.context, &self.plain, goal, self.goals[index], proof)
    }
}

/// A proof for each suspicion, and the circuit that they speak of. Most are at hand already.
fn proofs(context: &Context, suspicions: &[Suspicion]) -> (Aig, Vec<Option<Proof>>) {
    let proved = context.proved.get();
    let mut circuit = proved
        .map_or(&context.circuit.aig, |it| &it.circuit)
        .clone();
    let known = |suspicion: &Suspicion| proved?.proof_of(&suspicion.goal).cloned();
    let mut proofs: Vec<Option<Proof>> = suspicions.iter().map(known).collect();
    let missing: Vec<usize> = (0..proofs.len())
        .filter(|&at| proofs[at].is_none())
        .collect();
    let verdicts = context.decide(&mut circuit, missing.iter().map(|&at| &suspicions[at].goal));
    for (at, verdict) in missing.into_iter().zip(verdicts) {
        if let Verdict::Proved(proof) = verdict {
            proofs[at] = Some(proof);
        }
    }
    (circuit, proofs)
}
