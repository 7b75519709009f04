//! Simulation of one run whose inputs stand still. Only the gates whose operands change are computed.

use super::readers::StaleGates;
use super::{Aig, Edge, Node, Readers};

pub struct SteadyRun<'a> {
    pub(super) aig: &'a Aig,
    pub(super) readers: &'a Readers,
    pub(super) values: Vec<bool>,
    stale_gates: StaleGates,
    /// The positions of the latches whose next value may differ from the present one.
    pub(super) stale_latches: Vec<usize>,
    changed: Vec<Edge>,
    gates_visited: u64,
    fingerprint: u64,
}

impl<'a> SteadyRun<'a> {
    /// `inputs` has a true edge for each input.
    pub fn new(
        aig: &'a Aig,
        readers: &'a Readers,
        state: &[bool],
        inputs: &[Edge],
    ) -> SteadyRun<'a> {
        let mut run = SteadyRun {
            aig,
            readers,
            values: vec![false; aig.nodes().len()],
            stale_gates: StaleGates::new(aig),
            stale_latches: (0..state.len()).collect(),
            changed: Vec::new(),
            gates_visited: 0,
            fingerprint: 0,
        };
        for (at, &node) in aig.nodes().iter().enumerate() {
            run.values[at] = match node {
                Node::False => false,
                Node::Input(input) => !inputs[input as usize].is_negated(),
                Node::Latch(latch) => state[latch as usize],
                Node::And(a, b) => run.holds(a) && run.holds(b),
            };
        }
        run
    }

    pub fn holds(&self, edge: Edge) -> bool {
        self.values[edge.node()] != edge.is_negated()
    }

    pub fn state(&self) -> Vec<bool> {
        let latches = self.aig.latches().iter();
        latches.map(|latch| self.holds(latch.state)).collect()
    }

    /// Within one run, it is the same whenever the state and the inputs are, and else hardly ever.
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The latches that the next step will change.
    pub(super) fn moving_latches(&self) -> impl Iterator<Item = Edge> {
        let stale = self.stale_latches.iter().map(|&at| self.aig.latches()[at]);
        let moving = stale.filter(|latch| self.holds(latch.state) != self.holds(latch.next));
        moving.map(|latch| latch.state)
    }

    /// The edges that the last step has made true.
    pub fn changed(&self) -> &[Edge] {
        &self.changed
    }

    /// The work of the last step, counted in gates.
    pub fn work(&self) -> u64 {
        4 + self.gates_visited + self.aig.nodes().len().div_ceil(64) as u64 / 16
    }

    pub fn step(&mut self) {
        let moving = self.moving_latches();
        let next = Vec::from_iter(moving.map(|state| state.equals(!self.holds(state))));
        self.stale_latches.clear();
        self.set(next.into_iter());
    }

    /// Makes each of `leaves`, an input or a latch or its negation, true at once.
    pub fn set(&mut self, leaves: impl Iterator<Item = Edge>) {
        self.changed.clear();
        self.gates_visited = 0;
        for leaf in leaves {
            if !self.holds(leaf) {
                self.flip(leaf.node());
                self.fingerprint ^= fastrand::Rng::with_seed(leaf.node() as u64).u64(..);
                self.stale_latches.extend(self.aig.latch_index(leaf));
            }
        }
        while let Some(gate) = self.stale_gates.take_first() {
            self.gates_visited += 1;
            if let Node::And(a, b) = self.aig.nodes()[gate]
                && self.values[gate] != (self.holds(a) & self.holds(b))
            {
                self.flip(gate);
            }
        }
    }

    fn flip(&mut self, node: usize) {
        self.values[node] = !self.values[node];
        self.changed
            .push(Edge::of_node(node).equals(self.values[node]));
        for &reader in self.readers.of(node) {
            let reader = reader as usize;
            match self.aig.nodes()[reader] {
                Node::Latch(at) => self.stale_latches.push(at as usize),
                _ => self.stale_gates.insert(reader),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::aig::Simulator;
    use crate::engine::prove::tests::random_circuit;

    #[test]
    fn each_step_agrees_with_plain_simulation() {
        for seed in 0..500 {
            let aig = random_circuit(seed);
            let mut rng = Rng::with_seed(seed);
            let inputs = Vec::from_iter(aig.inputs().iter().map(|input| input.equals(rng.bool())));
            let state = Vec::from_iter(aig.latches().iter().map(|_| rng.bool()));
            let mut plain = Simulator::new(&aig);
            for &input in &inputs {
                plain.set_all_lanes(input, true);
            }
            for (latch, &value) in aig.latches().iter().zip(&state) {
                plain.set_all_lanes(latch.state, value);
            }
            let true_edges = |plain: &Simulator| {
                let nodes = (0..aig.nodes().len()).map(Edge::of_node);
                Vec::from_iter(nodes.map(|node| node.equals(plain.lane(node, 0))))
            };
            let readers = Readers::new(&aig);
            let mut steady = SteadyRun::new(&aig, &readers, &state, &inputs);
            plain.evaluate();
            for _ in 0..20 {
                let before = true_edges(&plain);
                assert!(before.iter().all(|&edge| steady.holds(edge)), "seed {seed}");
                plain.clock(u64::MAX);
                plain.evaluate();
                steady.step();
                let mut expected = true_edges(&plain);
                expected.retain(|edge| !before.contains(edge));
                let mut changed = steady.changed().to_vec();
                changed.sort_unstable();
                assert_eq!(changed, expected, "seed {seed}");
            }
        }
    }
}
