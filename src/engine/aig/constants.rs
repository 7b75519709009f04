//! The nodes that are constant in one cycle, when some inputs and latches are.
//!
//! From one cycle of an unrolling to the next, few nodes change. So only their readers are computed again.

use super::readers::StaleGates;
use super::{Aig, Edge, Node, Readers};

pub struct Constants<'a> {
    aig: &'a Aig,
    readers: &'a Readers,
    /// By node: false, true, or `UNBUILT` if it can be either.
    values: Vec<Edge>,
    stale_gates: StaleGates,
    is_computed: bool,
}

impl<'a> Constants<'a> {
    /// Each of `tied`, an input or its negation, is true in every cycle.
    pub fn new(aig: &'a Aig, readers: &'a Readers, tied: &[Edge]) -> Constants<'a> {
        let mut values = vec![Edge::UNBUILT; aig.nodes().len()];
        values[0] = Edge::FALSE;
        for input in tied {
            values[input.node()] = Edge::constant(!input.is_negated());
        }
        Constants {
            aig,
            readers,
            values,
            stale_gates: StaleGates::new(aig),
            is_computed: false,
        }
    }

    /// The value of each node, given that of each latch.
    pub(super) fn in_state(&mut self, state: impl Iterator<Item = Option<bool>>) -> &[Edge] {
        let values = state.map(|value| value.map_or(Edge::UNBUILT, Edge::constant));
        let latches = self.aig.latches().iter().zip(values);
        if std::mem::replace(&mut self.is_computed, true) {
            for (latch, value) in latches {
                self.update(latch.state.node(), value);
            }
            while let Some(node) = self.stale_gates.take_first() {
                if let Node::And(a, b) = self.aig.nodes()[node] {
                    self.update(node, and(&self.values, a, b));
                }
            }
        } else {
            for (latch, value) in latches {
                self.values[latch.state.node()] = value;
            }
            for (at, &node) in self.aig.nodes().iter().enumerate() {
                if let Node::And(a, b) = node {
                    self.values[at] = and(&self.values, a, b);
                }
            }
        }
        &self.values
    }

    fn update(&mut self, node: usize, value: Edge) {
        if std::mem::replace(&mut self.values[node], value) != value {
            for &reader in self.readers.of(node) {
                // A latch may come before what it reads, and takes its value from the caller.
                if reader as usize > node {
                    self.stale_gates.insert(reader as usize);
                }
            }
        }
    }
}

fn and(values: &[Edge], a: Edge, b: Edge) -> Edge {
    let a = values[a.node()].negate_if(a.is_negated());
    let b = values[b.node()].negate_if(b.is_negated());
    if a.min(b) == Edge::FALSE {
        Edge::FALSE
    } else if a.max(b) == Edge::TRUE {
        Edge::TRUE
    } else {
        Edge::UNBUILT
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::prove::tests::random_circuit;

    /// Three-valued simulation, as a textbook has it.
    fn plain(aig: &Aig, tied: &[Edge], state: &[Option<bool>], edge: Edge) -> Option<bool> {
        let node = Edge::of_node(edge.node());
        let value = match aig.node(edge) {
            Node::False => Some(false),
            Node::Input(_) => [false, true]
                .into_iter()
                .find(|&value| tied.contains(&node.equals(value))),
            Node::Latch(at) => state[at as usize],
            Node::And(a, b) => match [a, b].map(|operand| plain(aig, tied, state, operand)) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [Some(true), Some(true)] => Some(true),
                _ => None,
            },
        };
        value.map(|value| value != edge.is_negated())
    }

    #[test]
    fn each_state_gives_what_plain_simulation_does() {
        for seed in 0..300 {
            let aig = random_circuit(seed);
            let mut rng = Rng::with_seed(seed);
            let mut tied = Vec::from_iter(aig.inputs().iter().map(|it| it.equals(rng.bool())));
            tied.retain(|_| rng.bool());
            let readers = Readers::new(&aig);
            let mut constants = Constants::new(&aig, &readers, &tied);
            for _ in 0..6 {
                let mut any_value = || [None, Some(false), Some(true)][rng.usize(..3)];
                let state = Vec::from_iter(aig.latches().iter().map(|_| any_value()));
                for (node, value) in constants.in_state(state.iter().copied()).iter().enumerate() {
                    let expected = plain(&aig, &tied, &state, Edge::of_node(node));
                    assert_eq!(value.as_constant(), expected, "seed {seed}");
                }
            }
        }
    }
}
