//! One finding for each cause. Whatever breaks an invariant also breaks its consequences, so the
//! invariant with the fewest suspects is a root, and it takes in those that fall with its cause.

use rayon::prelude::*;

use super::suspects::{Instrumented, Suspect};
use super::{Cause, Change, IsEdited, TICKS_PER_TRY, causes};
use crate::engine::aig::Aig;
use crate::engine::prove::{Proof, Verdict};
use crate::lint::context::Context;
use crate::lint::suspicion::{Stake, Subject, Suspicion};
use crate::netlist::map::{Probe, SignalId, SiteId};

/// Two roots are one finding if the likeliest cause of the later is this high on the list of the earlier.
const SHARED_CAUSE_RANK: usize = 3;

/// Generated code can have hundreds of idle branches, and each search for a cause costs as much as
/// the circuit is large. Beyond this many gates in all, idle code is shown without a cause.
const GATES_FOR_HARMLESS: usize = 400_000;
const FEWEST_HARMLESS: usize = 4;

pub struct Group {
    /// Positions among the suspicions; the root comes first.
    pub members: Vec<usize>,
    /// Those of the root, likeliest first.
    pub causes: Vec<Cause>,
}

struct Open {
    index: usize,
    suspects: Vec<Suspect>,
}

impl Group {
    /// What to override so that the invariant fails.
    pub fn cause_to_test(&self, suspicions: &[Suspicion]) -> Option<Cause> {
        let root = &suspicions[self.members[0]];
        let shown = self.causes.iter().find(|cause| cause.is_shown).cloned();
        let known = root.known_cause.as_ref().and(root.dependants.first());
        shown.or(known.map(|&site| Cause {
            site,
            change: Change::Force,
            is_shown: false,
            distance: 0,
        }))
    }
}

pub fn fold(context: &Context, suspicions: &[Suspicion], is_edited: IsEdited) -> Vec<Group> {
    let mut open = examine(context, suspicions);
    open.sort_by_key(|open| {
        let (suspicion, nearest) = (
            &suspicions[open.index],
            open.suspects.iter().map(|suspect| suspect.distance).min(),
        );
        (
            suspicion.known_cause.is_none(),
            open.suspects.len(),
            suspicion.clarity,
            nearest,
        )
    });
    open.reverse();
    let mut groups: Vec<Group> = Vec::new();
    let mut harmless_left =
        (GATES_FOR_HARMLESS / context.circuit.aig.nodes().len()).max(FEWEST_HARMLESS);
    while let Some(root) = open.pop() {
        let suspicion = &suspicions[root.index];
        // What is blamed on a harmless root may be a loss, which needs its cause.
        let is_loss = |other: &Open| suspicions[other.index].stake >= Stake::Loss;
        let is_minor = !is_loss(&root)
            && !open
                .iter()
                .any(|other| is_loss(other) && shares_a_suspect(other, &root));
        let causes = if suspicion.known_cause.is_some() || is_minor && harmless_left == 0 {
            Vec::new()
        } else {
            harmless_left = harmless_left.saturating_sub(usize::from(is_minor));
            causes(context, suspicion, &root.suspects, is_edited)
        };
        let sites: Vec<SiteId> = causes
            .first()
            .map(|cause| cause.site)
            .into_iter()
            .chain(suspicion.dependants.iter().copied())
            .collect();
        let mut members = vec![root.index];
        members.extend(take_consequences(context, suspicions, &mut open, &sites));
        let line = |cause: &Cause| {
            (
                &context.map.sites[cause.site].location.file,
                context.map.sites[cause.site].location.line,
            )
        };
        let has_the_same_cause = |group: &&mut Group| {
            let first = &suspicions[group.members[0]];
            let shares_cause = match (&suspicion.known_cause, &first.known_cause, causes.first()) {
                (Some(mine), Some(theirs), _) => {
                    mine.location == theirs.location
                        || suspicion.signals.first() == first.signals.first()
                }
                (None, _, Some(cause)) => group
                    .causes
                    .iter()
                    .take(SHARED_CAUSE_RANK)
                    .any(|other| line(other) == line(cause)),
                _ => false,
            };
            shares_cause || is_repeat(context, first, suspicion)
        };
        match groups.iter_mut().find(has_the_same_cause) {
            Some(group) => group.members.extend(members),
            None => groups.push(Group { members, causes }),
        }
    }
    groups
}

fn shares_a_suspect(a: &Open, b: &Open) -> bool {
    let is_of_b = |suspect: &Suspect| b.suspects.iter().any(|other| other.site == suspect.site);
    a.suspects.iter().any(is_of_b)
}

/// A template that is written out several times makes the same slip each time. The same slip on
/// another register is another bug.
fn is_repeat(context: &Context, a: &Suspicion, b: &Suspicion) -> bool {
    let registers = |suspicion: &Suspicion| -> Vec<SignalId> {
        let work = suspicion
            .branches
            .iter()
            .flat_map(|&branch| &context.map.branches[branch].work);
        work.filter_map(|work| work.register).collect()
    };
    let of_a = registers(a);
    a.invariant == b.invariant
        && (a.subject != Subject::Branches
            || registers(b).iter().any(|register| of_a.contains(register)))
}

fn examine(context: &Context, suspicions: &[Suspicion]) -> Vec<Open> {
    if suspicions.is_empty() {
        return Vec::new();
    }
    let instrumented = Instrumented::new(context);
    let (mut plain, proofs) = proofs(context, suspicions);
    let goals: Vec<_> = suspicions
        .iter()
        .map(|suspicion| suspicion.goal.build(&mut plain))
        .collect();
    let examine = |(index, proof): (usize, Option<Proof>)| {
        // The invariant is proved already; without this second proof only blame is poorer.
        let Some(proof) = proof else {
            return Open {
                index,
                suspects: Vec::new(),
            };
        };
        let suspects = instrumented.suspects(
            context,
            &plain,
            &suspicions[index].goal,
            goals[index],
            &proof,
        );
        Open { index, suspects }
    };
    proofs.into_par_iter().enumerate().map(examine).collect()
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

/// Removes and returns the open invariants that cannot be proved once `sites` are free.
fn take_consequences(
    context: &Context,
    suspicions: &[Suspicion],
    open: &mut Vec<Open>,
    sites: &[SiteId],
) -> Vec<usize> {
    let touched = open.iter().rev().filter(|open| {
        open.suspects
            .iter()
            .any(|suspect| sites.contains(&suspect.site))
    });
    let touched: Vec<usize> = touched.map(|open| open.index).collect();
    if touched.is_empty() {
        return touched;
    }
    let free: Vec<Probe> = sites
        .iter()
        .map(|&site| &context.map.sites[site])
        .flat_map(|site| [&site.suppress[..], &site.force].concat())
        .collect();
    let mut relaxed = context.model.experiment(&free).aig;
    let verdicts = context.decide_within(
        &mut relaxed,
        touched.iter().map(|&index| &suspicions[index].goal),
        TICKS_PER_TRY,
    );
    let fallen: Vec<usize> = touched
        .into_iter()
        .zip(verdicts)
        .filter(|(_, verdict)| !matches!(verdict, Verdict::Proved(_)))
        .map(|(index, _)| index)
        .collect();
    open.retain(|open| !fallen.contains(&open.index));
    fallen
}
