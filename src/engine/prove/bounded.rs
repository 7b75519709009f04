//! Bounded search: unroll from a known state, and ask whether a goal can be true in the last cycle.
//!
//! From a concrete state most of the first cycles fold to constants. So a few cycles from a deep
//! state are far cheaper than the whole way from the initial one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::explore::Script;
use super::runs::Waypoint;
use super::system::System;
use crate::engine::aig::{Constants, Edge, Justifier, Node, Trace, Unroller};
use crate::engine::sat::{Answer, Budget};

const LOOKAHEAD: usize = 20_000;
const TICKS_PER_NODE: u64 = 6;
const NODES_FOLDED_PER_TICK: u64 = 6;
const MOST_CYCLES: usize = 64;
const MOST_NODES: usize = 3_000_000;

/// One query may use this share of a sweep's budget, so that a hard goal leaves time for the others.
const QUERIES_PER_BUDGET: u64 = 4;

/// Scripts that reach some of `goals`, the nearest first, until the budget is spent.
/// Each of `tied`, an input or its negation, is true throughout.
pub fn sweep(
    system: &System,
    from: Option<&Arc<Waypoint>>,
    tied: &[Edge],
    goals: &[Edge],
    budget: &Budget,
) -> Vec<Script> {
    let mut search = Search::new(system, from, tied);

    let share = budget.ticks_left() / QUERIES_PER_BUDGET.min(goals.len() as u64).max(1);
    let mut goals = goals.to_vec();
    let mut scripts = Vec::new();
    while search.cycles < MOST_CYCLES
        && search.charged < MOST_NODES
        && !goals.is_empty()
        && !budget.is_spent()
    {
        search.add_cycle(budget);
        goals.retain(|&goal| {
            let found = budget.with_at_most(share, |share| search.reach(goal, share));
            let excluded = found == Err(Answer::Unsat);
            if let Ok(mut cycles) = found {
                cycles.iter_mut().for_each(|cycle| cycle.extend(tied));
                scripts.push(Script {
                    from: from.cloned(),
                    cycles,
                });
            }
            excluded
        });
    }
    scripts
}

pub fn shortest(system: &System, goal: Edge, depth: usize, budget: &Budget) -> Option<Trace> {
    let mut search = Search::new(system, None, &[]);
    while search.cycles <= depth {
        search.add_cycle(budget);
        match search.reach(goal, budget) {
            Ok(cycles) => return Some(trace_of(system, &cycles)),
            Err(Answer::Unsat) => {}
            Err(_) => break,
        }
    }
    None
}

struct Search<'a> {
    system: &'a System<'a>,
    unroller: Unroller<'a>,
    constants: Constants<'a>,
    solver: Justifier,
    cycles: usize,
    /// The constraints of all cycles so far.
    allowed: Edge,
    /// The unrolled nodes that have been charged for.
    charged: usize,
}

impl<'a> Search<'a> {
    fn new(system: &'a System<'a>, from: Option<&Arc<Waypoint>>, tied: &[Edge]) -> Search<'a> {
        let unroller = match from {
            Some(from) => {
                let from = Arc::clone(from);
                Unroller::from_state(&system.aig, move |latch| Some(from.state[latch]))
            }
            None => Unroller::from_init(&system.aig),
        };
        let solver = Justifier::new(&unroller.aig, LOOKAHEAD);
        Search {
            system,
            unroller,
            constants: Constants::new(&system.aig, system.readers(), tied),
            solver,
            cycles: 0,
            allowed: Edge::TRUE,
            charged: 0,
        }
    }

    fn add_cycle(&mut self, budget: &Budget) {
        self.unroller.add_folded_frame(&mut self.constants);
        let allowed = self.unroller.at(self.cycles, self.system.allowed);
        self.allowed = self.unroller.aig.and(self.allowed, allowed);
        self.cycles += 1;
        budget.charge(self.system.aig.nodes().len() as u64 / NODES_FOLDED_PER_TICK);
    }

    /// The cycles of a script that ends with `goal` true in the last cycle.
    fn reach(&mut self, goal: Edge, budget: &Budget) -> Result<Vec<Vec<Edge>>, Answer> {
        if budget.is_spent() {
            return Err(Answer::Unknown);
        }
        let wanted = [self.unroller.at(self.cycles - 1, goal), self.allowed];
        let nodes = self.unroller.aig.nodes().len();
        budget
            .charge(TICKS_PER_NODE * (nodes - std::mem::replace(&mut self.charged, nodes)) as u64);
        // Even to find that it folds to 0, much may have been unrolled.
        if wanted.contains(&Edge::FALSE) {
            return Err(Answer::Unsat);
        }
        self.solver.load(&self.unroller.aig);
        match self.solver.solve(&wanted, budget) {
            Answer::Sat => Ok(self.script(&wanted)),
            other => Err(other),
        }
    }

    fn script(&mut self, wanted: &[Edge]) -> Vec<Vec<Edge>> {
        let causes: FxHashMap<usize, Edge> = self
            .solver
            .causes(wanted)
            .into_iter()
            .map(|edge| (edge.node(), edge))
            .collect();
        let aig = &self.system.aig;
        let cycle = |time: usize| {
            let free_latches = if time == 0 { aig.latches() } else { &[] };
            let latches = free_latches.iter().map(|latch| latch.state);
            let forced = |leaf: Edge| {
                let cause = causes.get(&self.unroller.image(time, leaf)?.node())?;
                Some(leaf.negate_if(cause.is_negated()))
            };
            aig.inputs()
                .iter()
                .copied()
                .chain(latches)
                .filter_map(forced)
                .collect()
        };
        (0..self.cycles).map(cycle).collect()
    }
}

/// The run of a script from the initial state, with 0 wherever the script has no wish.
fn trace_of(system: &System, cycles: &[Vec<Edge>]) -> Trace {
    let aig = &system.aig;
    let mut trace = Trace {
        start: aig
            .latches()
            .iter()
            .map(|latch| latch.init == Some(true))
            .collect(),
        inputs: vec![vec![false; aig.inputs().len()]; cycles.len()],
    };
    for (cycle, edges) in cycles.iter().enumerate() {
        for &edge in edges {
            match aig.node(edge) {
                Node::Input(at) => trace.inputs[cycle][at as usize] = !edge.is_negated(),
                Node::Latch(at) => trace.start[at as usize] = !edge.is_negated(),
                _ => {}
            }
        }
    }
    trace
}
