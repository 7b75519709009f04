//! The independent check of every verdict: CaDiCaL on the caller's own circuit for a proof,
//! and plain simulation for a trace. A verdict that fails here is reported as undecided.

use rayon::prelude::*;

use super::Proof;

use super::induction::{Invariant, closure};
use super::system::System;
use crate::engine::aig::{Aig, Edge, Encoder, LANES, Simulator, Trace, Unroller};
use crate::engine::sat::{Answer, Budget, Stop};

/// Invariants found together read the same logic, so they share a solver.
const INVARIANTS_PER_SOLVER: usize = 64;

/// For each goal with the number of an invariant that excludes it, the checked proof.
pub fn proofs(
    system: &System,
    invariants: &[Invariant],
    excluded_by: &[Option<usize>],
    ticks: u64,
    stop: &Stop,
) -> Vec<Option<Proof>> {
    let in_source = |it: &Invariant| {
        it.clause
            .iter()
            .map(|&edge| system.edge_in_source(edge))
            .collect()
    };
    let clauses: Vec<Vec<Edge>> = invariants.iter().map(in_source).collect();
    let mut goals_of = vec![Vec::new(); invariants.len()];
    for (&goal, at) in system.source_goals.iter().zip(excluded_by) {
        at.iter().for_each(|&at| goals_of[at].push(goal));
    }
    let check_all = |numbers: &[usize]| {
        let mut checker = Checker::new(system.source);
        let fails = |&at: &usize| {
            let needs: Vec<&[Edge]> = invariants[at]
                .needs
                .iter()
                .map(|&need| &clauses[need][..])
                .collect();
            !checker.confirms(
                &clauses[at],
                &needs,
                &goals_of[at],
                &Budget::new(ticks, stop),
            )
        };
        numbers
            .iter()
            .copied()
            .filter(fails)
            .collect::<Vec<usize>>()
    };
    let used = closure(invariants, excluded_by.iter().flatten().copied());
    let failed: Vec<usize> = used
        .par_chunks(INVARIANTS_PER_SOLVER)
        .flat_map_iter(check_all)
        .collect();
    let proof = |own: usize| {
        let needed = closure(invariants, [own]);
        let lemmas = needed
            .iter()
            .filter(|&&at| at != own)
            .map(|&at| clauses[at].clone())
            .collect();
        needed
            .iter()
            .all(|at| !failed.contains(at))
            .then_some(Proof { lemmas })
    };
    excluded_by.iter().map(|own| own.and_then(proof)).collect()
}

struct Checker<'a> {
    base: Cycles<'a>,
    step: Cycles<'a>,
}

impl<'a> Checker<'a> {
    fn new(aig: &'a Aig) -> Checker<'a> {
        let anywhere = Unroller::from_state(aig, |_| None);
        Checker {
            base: Cycles::new(aig, Unroller::from_init(aig), 1),
            step: Cycles::new(aig, anywhere, 2),
        }
    }

    /// Whether `clause` holds initially, follows one step after `needs`, and excludes `goals`.
    fn confirms(
        &mut self,
        clause: &[Edge],
        needs: &[&[Edge]],
        goals: &[Edge],
        budget: &Budget,
    ) -> bool {
        let Checker { base, step } = self;
        let at_start = base.clause(0, clause);
        let before = step.clause(0, clause);
        let after = step.clause(1, clause);
        let mut broken: Vec<Edge> = needs.iter().map(|need| step.clause(0, need)).collect();
        broken.push(!after);
        base.is_impossible(&[!at_start], budget)
            && step.is_impossible(&broken, budget)
            && goals.iter().all(|&goal| {
                let goal = step.unroller.at(0, goal);
                step.is_impossible_anywhere(&[before, goal], budget)
            })
    }
}

struct Cycles<'a> {
    unroller: Unroller<'a>,
    constraints: Vec<Edge>,
    /// Made at the first query that constants do not answer.
    encoder: Option<Encoder>,
}

impl<'a> Cycles<'a> {
    fn new(aig: &Aig, mut unroller: Unroller<'a>, cycles: usize) -> Cycles<'a> {
        let each =
            (0..cycles).flat_map(|cycle| aig.constraints.iter().map(move |&edge| (cycle, edge)));
        let constraints = each.map(|(cycle, edge)| unroller.at(cycle, edge)).collect();
        Cycles {
            unroller,
            constraints,
            encoder: None,
        }
    }

    fn clause(&mut self, cycle: usize, clause: &[Edge]) -> Edge {
        let edges: Vec<Edge> = clause
            .iter()
            .map(|&edge| self.unroller.at(cycle, edge))
            .collect();
        self.unroller.aig.any(edges)
    }

    fn is_impossible(&mut self, edges: &[Edge], budget: &Budget) -> bool {
        self.is_impossible_anywhere(&[edges, &self.constraints].concat(), budget)
    }

    fn is_impossible_anywhere(&mut self, edges: &[Edge], budget: &Budget) -> bool {
        edges.contains(&Edge::FALSE)
            || self
                .encoder
                .get_or_insert_default()
                .solve(&self.unroller.aig, edges, budget)
                == Answer::Unsat
    }
}

/// Whether each trace starts in an initial state, meets the constraints and ends with its goal true.
pub fn replay(aig: &Aig, claims: &[(Edge, &Trace)], stop: &Stop) -> Vec<bool> {
    claims
        .par_chunks(LANES)
        .flat_map_iter(|claims| replay_in_lanes(aig, claims, stop))
        .collect()
}

fn replay_in_lanes(aig: &Aig, claims: &[(Edge, &Trace)], stop: &Stop) -> Vec<bool> {
    let pack = |bit: &dyn Fn(&Trace) -> bool| {
        claims
            .iter()
            .rev()
            .fold(0, |lanes, (_, trace)| lanes << 1 | u64::from(bit(trace)))
    };
    let mut simulator = Simulator::new(aig);
    let mut valid = u64::MAX;
    for (at, latch) in aig.latches().iter().enumerate() {
        simulator.set(latch.state, pack(&|trace| trace.start[at]));
        valid &= latch
            .init
            .map_or(u64::MAX, |init| simulator.value(latch.state.equals(init)));
    }
    let mut confirmed = vec![false; claims.len()];
    let longest = claims
        .iter()
        .map(|(_, trace)| trace.inputs.len())
        .max()
        .unwrap_or(0);
    for cycle in (0..longest).take_while(|_| !stop.is_requested()) {
        for (at, &input) in aig.inputs().iter().enumerate() {
            simulator.set(
                input,
                pack(&|trace| trace.inputs.get(cycle).is_some_and(|values| values[at])),
            );
        }
        simulator.evaluate();
        valid &= simulator.allowed_lanes();
        for (lane, (goal, trace)) in claims.iter().enumerate() {
            confirmed[lane] |= trace.inputs.len() == cycle + 1
                && (valid & simulator.value(*goal)) >> lane & 1 == 1;
        }
        simulator.clock(u64::MAX);
    }
    confirmed
}
