//! The plug of a repair: a copy of the circuit under the repair, which must not give the wanted vector.
//!
//! Each input removed thus has a witness, its repaired self, so no solution clause is lost.

use crate::engine::aig::{Aig, Edge, Node};

/// The ways for a repair to fail, built in `relaxed`, which begins with the nodes of `circuit`.
/// The repair puts `inputs` in place of the inputs.
///
/// Hashing shares all that the repair does not reach. The copy also ends at a gate that fans out and
/// `is_still`, by node: that it moves is one more way to fail. Without this, a data bit that feeds a
/// comparison would copy all the control logic, and the solver would have to match the two copies.
pub fn failures(circuit: &Aig, relaxed: &mut Aig, inputs: &[Edge], is_still: &[bool]) -> Vec<Edge> {
    let mut images: Vec<Edge> = (0..circuit.nodes().len()).map(Edge::of_node).collect();
    for (input, &image) in circuit.inputs().iter().zip(inputs) {
        images[input.node()] = image;
    }
    let readers = count_readers(circuit);
    let image = |images: &[Edge], edge: Edge| images[edge.node()].negate_if(edge.is_negated());
    let mut failures = Vec::new();
    for (at, &node) in circuit.nodes().iter().enumerate() {
        if let Node::And(a, b) = node
            && (image(&images, a), image(&images, b)) != (a, b)
        {
            let copy = relaxed.and(image(&images, a), image(&images, b));
            if is_still[at] && readers[at] > 1 && copy.as_constant().is_none() {
                failures.push(relaxed.xor(copy, images[at]));
            } else {
                images[at] = copy;
            }
        }
    }
    for &constraint in &circuit.constraints {
        failures.push(!image(&images, constraint));
    }
    for (at, &gate) in circuit.outputs.iter().enumerate() {
        failures.push(relaxed.xor(image(&images, gate), relaxed.outputs[at]));
    }
    failures
}

fn count_readers(aig: &Aig) -> Vec<u32> {
    let mut readers = vec![0; aig.nodes().len()];
    for &node in aig.nodes() {
        if let Node::And(a, b) = node {
            readers[a.node()] += 1;
            readers[b.node()] += 1;
        }
    }
    readers
}
