//! One finding for each cause. Whatever breaks an invariant also breaks its consequences, so the
//! invariant with the fewest suspects is a root, and it takes in those that fall with its cause.

use super::examine::{Examiner, Open};
use super::followers::Followers;
use super::suspects::Suspect;
use super::{Cause, Change, IsEdited, TICKS_PER_TRY, causes};
use crate::engine::prove::Verdict;
use crate::lint::context::Context;
use crate::lint::suspicion::{Stake, Subject, Suspicion};
use crate::netlist::map::{Probe, SignalId, SiteId};

/// Two roots are one finding if the likeliest cause of the later is this high on the list of the earlier.
const SHARED_CAUSE_RANK: usize = 3;

/// Generated code can have hundreds of idle branches, and each search for a cause costs as much as
/// the circuit is large. Beyond this many gates in all, idle code is shown without a cause.
const GATES_FOR_HARMLESS: usize = 400_000;
const FEWEST_HARMLESS: usize = 4;
/// The same for losses, which deserve more.
const GATES_FOR_LOSSES: usize = 4_000_000;
const FEWEST_LOSSES: usize = 16;

pub struct Group {
    /// Positions among the suspicions; the root comes first.
    pub members: Vec<usize>,
    /// Those of the root, likeliest first.
    pub causes: Vec<Cause>,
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
    if suspicions.is_empty() {
        return Vec::new();
    }
    let examiner = Examiner::new(context, suspicions);
    let (mut followers, leaders) = Followers::among(context, suspicions);
    let mut open = examiner.examine(leaders);
    let mut groups: Vec<Group> = Vec::new();
    let gates = context.circuit.aig.nodes().len();
    let mut harmless_left = (GATES_FOR_HARMLESS / gates).max(FEWEST_HARMLESS);
    let mut losses_left = (GATES_FOR_LOSSES / gates).max(FEWEST_LOSSES);
    loop {
        if open.is_empty() {
            open = examiner.examine(followers.take_all());
        }
        let Some(root) = open.pop() else {
            return groups;
        };
        let suspicion = &suspicions[root.index];
        // What is blamed on a harmless root may be a loss, which needs its cause.
        let is_loss = |other: &Open| suspicions[other.index].stake >= Stake::Loss;
        let is_minor = !is_loss(&root)
            && !open
                .iter()
                .any(|other| is_loss(other) && shares_a_suspect(other, &root));
        let searches_left = if is_minor {
            &mut harmless_left
        } else {
            &mut losses_left
        };
        // Only its cause tells whether such a loss is to be reported at all.
        let needs_cause =
            !is_minor && (suspicion.is_in_child || suspicion.subject == Subject::Data);
        let causes = if suspicion.known_cause.is_some() || *searches_left == 0 && !needs_cause {
            Vec::new()
        } else {
            *searches_left = searches_left.saturating_sub(1);
            causes(context, suspicion, &root.suspects, is_edited)
        };
        let sites: Vec<SiteId> = causes
            .first()
            .map(|cause| cause.site)
            .into_iter()
            .chain(suspicion.dependants.iter().copied())
            .collect();
        let mut touched = touched_by(&open, &sites);
        touched.extend(followers.of(touched.iter().chain([&root.index])));
        let fallen = consequences(context, suspicions, touched, &sites);
        open.retain(|open| !fallen.contains(&open.index));
        followers.remove(&fallen);
        let members = [vec![root.index], fallen].concat();
        let has_the_same_cause = |group: &&mut Group| {
            let first = &suspicions[group.members[0]];
            let mut members = group.members.iter().map(|&it| &suspicions[it]);
            shares_its_cause(context, (suspicion, &causes), (first, &group.causes))
                || members.any(|it| is_about_cause_of(suspicion, it))
                || is_repeat(context, first, suspicion)
        };
        match groups.iter_mut().find(has_the_same_cause) {
            Some(group) => group.members.extend(members),
            None => groups.push(Group { members, causes }),
        }
    }
}

/// Each is a root with its causes.
fn shares_its_cause(
    context: &Context,
    (later, its_causes): (&Suspicion, &[Cause]),
    (earlier, their_causes): (&Suspicion, &[Cause]),
) -> bool {
    let place = |cause: &Cause| &context.map.sites[cause.site].location;
    let likeliest = its_causes.first().map(place);
    match (&later.known_cause, &earlier.known_cause) {
        (Some(its), Some(theirs)) => {
            its.location == theirs.location || have_one_subject(earlier, later)
        }
        (None, Some(theirs)) => likeliest.is_some_and(|it| it.is_on_line_of(&theirs.location)),
        (None, None) => {
            let mut theirs = their_causes.iter().take(SHARED_CAUSE_RANK).map(place);
            likeliest.is_some_and(|it| theirs.any(|other| it.is_on_line_of(other)))
        }
        (Some(_), None) => false,
    }
}

/// Such as a register that never reaches a constant which is cut on its way there.
fn is_about_cause_of(symptom: &Suspicion, fault: &Suspicion) -> bool {
    let cause = fault.known_cause.as_ref();
    cause.is_some_and(|it| it.location == symptom.evidence.location)
}

/// Whether both are about one signal or, if they name none, point to one declaration.
fn have_one_subject(a: &Suspicion, b: &Suspicion) -> bool {
    match (a.signals.first(), b.signals.first()) {
        (None, None) => {
            let mut places = a.context.iter().zip(&b.context);
            places.next().is_some_and(|(a, b)| a.location == b.location)
        }
        (a, b) => a == b,
    }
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

/// The open invariants whose proofs one of `sites` can break, likeliest root first.
fn touched_by(open: &[Open], sites: &[SiteId]) -> Vec<usize> {
    let is_touched = |open: &&Open| open.suspects.iter().any(|it| sites.contains(&it.site));
    let touched = open.iter().rev().filter(is_touched);
    touched.map(|open| open.index).collect()
}

/// Those of `touched` that cannot be proved once `sites` are free.
fn consequences(
    context: &Context,
    suspicions: &[Suspicion],
    touched: Vec<usize>,
    sites: &[SiteId],
) -> Vec<usize> {
    if touched.is_empty() || sites.is_empty() {
        return Vec::new();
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
    touched
        .into_iter()
        .zip(verdicts)
        .filter(|(_, verdict)| !matches!(verdict, Verdict::Proved(_)))
        .map(|(index, _)| index)
        .collect()
}
