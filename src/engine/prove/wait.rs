//! Waiting out a timer in a large circuit.
//!
//! A cache that clears its tags after reset does nothing else for thousands of cycles. Few gates move
//! meanwhile, so a [`SteadyRun`] gets through them for a small part of what plain simulation costs.

use std::sync::Arc;

use fastrand::Rng;

use super::explore::Script;
use super::runs::Waypoint;
use super::system::System;
use crate::engine::aig::{Edge, SteadyRun};
use crate::engine::sat::Budget;

/// What happens sooner is left to plain simulation.
const FEWEST_CYCLES: usize = 64;
const MOST_SCRIPTS: usize = 16;
/// The inputs may hold the timer still, so others are tried too.
const MOST_TRIES: usize = 4;
const NODES_SET_PER_TICK: u64 = 6;
const STALE_GATES_PER_TICK: u64 = 2;

/// Scripts of one cycle, each of which makes one of `awaited` true. They start in states that lie far
/// beyond `from`. No recording leads there, so they are of no use where traces are kept.
pub fn wait(
    system: &System,
    from: &Arc<Waypoint>,
    awaited: &[Edge],
    seed: u64,
    budget: &Budget,
) -> Vec<Script> {
    let aig = &system.aig;
    let mut rng = Rng::with_seed(seed);
    let mut inputs = from.inputs.clone();
    for _ in 0..MOST_TRIES {
        for &rare in &system.rare {
            if let Some(at) = aig.input_index(rare) {
                inputs[at] = !rare;
            }
        }
        budget.charge(aig.nodes().len() as u64 / NODES_SET_PER_TICK);
        let run = SteadyRun::new(aig, system.readers(), &from.state, &inputs);
        let states = eventful_states(system, run, awaited, budget);
        if !states.is_empty() || budget.is_spent() {
            let script = |state| script_from(state, &inputs, from);
            return states.into_iter().map(script).collect();
        }
        for input in &mut inputs {
            *input = input.negate_if(rng.bool());
        }
    }
    Vec::new()
}

/// The last few states in which one of `awaited` is true for the first time.
fn eventful_states(
    system: &System,
    mut run: SteadyRun,
    awaited: &[Edge],
    budget: &Budget,
) -> Vec<Vec<bool>> {
    let aig = &system.aig;
    let mut is_awaited = vec![false; 2 * aig.nodes().len()];
    for edge in awaited {
        is_awaited[edge.index()] = true;
    }
    let mut states = Vec::new();
    let mut cycles = 0;
    while run.holds(system.allowed) && !budget.is_spent() {
        run.step();
        cycles += 1;
        budget.charge(run.work() / STALE_GATES_PER_TICK);
        if run.changed().is_empty() {
            break;
        }
        let mut has_news = false;
        for edge in run.changed() {
            has_news |= std::mem::take(&mut is_awaited[edge.index()]);
        }
        if has_news && cycles >= FEWEST_CYCLES {
            if states.len() == MOST_SCRIPTS {
                states.remove(0);
            }
            budget.charge(aig.latches().len() as u64 / NODES_SET_PER_TICK);
            states.push(run.state());
        }
    }
    states
}

fn script_from(state: Vec<bool>, inputs: &[Edge], origin: &Arc<Waypoint>) -> Script {
    let waypoint = Waypoint {
        moment: origin.moment,
        state,
        inputs: inputs.to_vec(),
        origin: Some(Arc::clone(origin)),
    };
    Script {
        from: Some(Arc::new(waypoint)),
        cycles: vec![inputs.to_vec()],
    }
}
