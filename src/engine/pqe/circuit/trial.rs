//! A repair tried on the models of a random walk.

use super::nearby::GATES_PER_TICK;
use super::random_walk::RandomWalk;
use super::repair::Repair;
use crate::engine::aig::{Aig, Edge, Simulator};
use crate::engine::sat::Budget;

pub struct Trial {
    pub repair: Repair,
    /// How many of the walk's 64 models it works on.
    pub successes: u32,
    /// By node: whether the repair is expected to leave its value as it was.
    pub is_still: Vec<bool>,
}

impl Trial {
    /// `wanted` are the outputs of `circuit` with the wrong bit.
    pub fn new(
        repair: Repair,
        circuit: &Aig,
        wanted: &[Edge],
        walk: &RandomWalk,
        budget: &Budget,
    ) -> Trial {
        budget.charge(4 * circuit.nodes().len() as u64 / GATES_PER_TICK);
        let mut simulator = Simulator::new(circuit);
        walk.simulate(&mut simulator);
        let nodes = || (0..circuit.nodes().len()).map(Edge::of_node);
        let before: Vec<u64> = nodes().map(|node| simulator.value(node)).collect();
        let wanted: Vec<u64> = wanted
            .iter()
            .map(|&output| simulator.value(output))
            .collect();
        for setting in &repair {
            let holds = |&(at, value): &(usize, bool)| if value { wanted[at] } else { !wanted[at] };
            let source = setting
                .source
                .map_or(0, |at| before[circuit.inputs()[at].node()]);
            let inverted = setting
                .unless
                .iter()
                .map(holds)
                .fold(source, |all, lanes| all ^ lanes);
            simulator.set(
                circuit.inputs()[setting.input].equals(setting.value),
                !inverted,
            );
        }
        simulator.evaluate();
        let agrees = circuit
            .outputs
            .iter()
            .zip(wanted)
            .map(|(&y, wanted)| !(simulator.value(y) ^ wanted));
        let successes = agrees
            .fold(simulator.allowed_lanes(), |all, lanes| all & lanes)
            .count_ones();
        // A repair that sets every input reads only outputs, and should not be tied to gates.
        let keeps_input = repair.len() < circuit.inputs().len();
        let is_still = nodes()
            .zip(before)
            .map(|(node, lanes)| keeps_input && simulator.value(node) == lanes)
            .collect();
        Trial {
            repair,
            successes,
            is_still,
        }
    }
}
