//! The part of a circuit that matters to one output.

use rustc_hash::FxHashSet;

use super::super::{OutputClause, Property};
use crate::engine::aig::{Aig, Edge, Node};

/// It has the outputs that share logic with that one, directly or through others, and all constraints.
/// An output that is constant or repeats another is left out, as it tells no two vectors apart.
pub struct Part {
    pub aig: Aig,
    pub clause: OutputClause,
    /// For each of its outputs, the position in the whole circuit. In order.
    positions: Vec<usize>,
    /// For each output of the whole circuit, its gate here. `None` if it is unrelated.
    gates: Vec<Option<Edge>>,
}

impl Part {
    pub fn around(whole: &Aig, clause: OutputClause) -> Part {
        let wrong = whole.outputs[clause.output];
        let groups = groups(whole);
        let mut seen = FxHashSet::default();
        let mut positions = Vec::new();
        for (at, gate) in whole.outputs.iter().enumerate() {
            if at == clause.output
                || groups[gate.node()] == groups[wrong.node()] && seen.insert(gate.node())
            {
                positions.push(at);
            }
        }
        let roots: Vec<Edge> = positions.iter().map(|&at| whole.outputs[at]).collect();
        let cone = whole.cone(&roots);
        Part {
            gates: whole
                .outputs
                .iter()
                .map(|&gate| cone.copier.image(gate))
                .collect(),
            aig: cone.aig,
            clause: OutputClause {
                output: positions.partition_point(|&at| at < clause.output),
                value: clause.value,
            },
            positions,
        }
    }

    /// What a property of the whole circuit asks of the gates here when the one output is wrong.
    /// `None` if that is nothing, or involves unrelated outputs.
    pub fn demand(&self, property: &Property) -> Option<Vec<Edge>> {
        let taken = (self.positions[self.clause.output], self.clause.value);
        if !property.contains(&taken) {
            return None;
        }
        let others = property.iter().filter(|&&literal| literal != taken);
        others
            .map(|&(at, value)| Some(self.gates[at]?.equals(value)))
            .collect()
    }

    pub fn in_whole(&self, property: &Property) -> Property {
        property
            .iter()
            .map(|&(at, value)| (self.positions[at], value))
            .collect()
    }
}

/// For each node, the least node that gates join it to.
fn groups(aig: &Aig) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..aig.nodes().len()).collect();
    for (at, &node) in aig.nodes().iter().enumerate() {
        if let Node::And(a, b) = node {
            let a = root(&mut parents, a.node());
            let b = root(&mut parents, b.node());
            parents[a.max(b)] = a.min(b);
            parents[at] = a.min(b);
        }
    }
    (0..parents.len())
        .map(|node| root(&mut parents, node))
        .collect()
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
