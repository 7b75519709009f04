//! The gates of a circuit, in an order that is quick to simulate.
//!
//! In node order each gate needs its own place and two negations. Here gates of one kind that do not read
//! each other stand together, and their values are stored side by side, so a gate needs only its operands.

use super::{Aig, Edge, Node};

/// Gates are reordered only within so many nodes, so that most operands stay in the processor's cache.
const NODES_PER_BLOCK: usize = 16_384;
/// By how many operands are negated.
const KINDS: usize = 3;

pub struct Program {
    /// By node, where its value is stored. The nodes that are no gates come first.
    places: Vec<u32>,
    /// The places of each gate's operands. If one alone is negated, it is the second.
    operands: Vec<[u32; 2]>,
    runs: Vec<Run>,
}

/// Gates that follow each other, and read only earlier runs.
struct Run {
    negations: usize,
    gates: usize,
}

impl Program {
    pub fn new(aig: &Aig) -> Program {
        let nodes = aig.nodes();
        let mut program = Program {
            places: vec![0; nodes.len()],
            operands: Vec::new(),
            runs: Vec::new(),
        };
        let mut leaves = 0;
        for (place, node) in program.places.iter_mut().zip(nodes) {
            if !matches!(node, Node::And(..)) {
                *place = leaves as u32;
                leaves += 1;
            }
        }
        for (number, block) in nodes.chunks(NODES_PER_BLOCK).enumerate() {
            program.add_block(block, number * NODES_PER_BLOCK, leaves);
        }
        program
    }

    /// `first` is the number of the block's first node.
    fn add_block(&mut self, block: &[Node], first: usize, leaves: usize) {
        let ranks = ranks(block, first);
        let mut counts = vec![0; ranks.iter().max().map_or(0, |last| last + 1)];
        for &rank in &ranks {
            counts[rank] += 1;
        }
        let mut next_of_rank = vec![0; counts.len()];
        let mut end = self.operands.len();
        for (rank, &gates) in counts.iter().enumerate().skip(KINDS) {
            next_of_rank[rank] = end;
            end += gates;
            if gates > 0 {
                let negations = rank % KINDS;
                self.runs.push(Run { negations, gates });
            }
        }
        self.operands.resize(end, [0; 2]);
        for (at, (&node, rank)) in block.iter().zip(ranks).enumerate() {
            if let Node::And(a, b) = node {
                let gate = next_of_rank[rank];
                next_of_rank[rank] += 1;
                let operands = if a.is_negated() { [b, a] } else { [a, b] };
                self.operands[gate] = operands.map(|operand| self.places[operand.node()]);
                self.places[first + at] = (leaves + gate) as u32;
            }
        }
    }

    pub fn place(&self, edge: Edge) -> usize {
        self.places[edge.node()] as usize
    }

    /// Computes every gate. `values` are by place.
    pub fn run(&self, values: &mut [u64]) {
        let leaves = values.len() - self.operands.len();
        let mut done = 0;
        for run in &self.runs {
            let (known, rest) = values.split_at_mut(leaves + done);
            let operands = &self.operands[done..done + run.gates];
            match run.negations {
                0 => compute(rest, operands, known, |a, b| a & b),
                1 => compute(rest, operands, known, |a, b| a & !b),
                _ => compute(rest, operands, known, |a, b| !(a | b)),
            }
            done += run.gates;
        }
    }
}

/// For each node, its depth within the block and then its kind, in one number. What is no gate has depth 0.
fn ranks(block: &[Node], first: usize) -> Vec<usize> {
    let mut ranks: Vec<usize> = Vec::with_capacity(block.len());
    for &node in block {
        let depth = |edge: Edge| {
            let within = ranks.get(edge.node().wrapping_sub(first));
            within.map_or(0, |rank| rank / KINDS)
        };
        ranks.push(match node {
            Node::And(a, b) => {
                let negations = usize::from(a.is_negated()) + usize::from(b.is_negated());
                KINDS * (1 + depth(a).max(depth(b))) + negations
            }
            _ => 0,
        });
    }
    ranks
}

fn compute(
    results: &mut [u64],
    operands: &[[u32; 2]],
    known: &[u64],
    gate: impl Fn(u64, u64) -> u64,
) {
    for (result, &[a, b]) in results.iter_mut().zip(operands) {
        *result = gate(known[a as usize], known[b as usize]);
    }
}
