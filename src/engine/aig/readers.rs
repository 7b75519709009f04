//! Which nodes read which, for simulations that compute only the gates whose operands have changed.

use super::{Aig, Node};

/// For each node, the gates that read it and the latches that take it.
pub struct Readers {
    /// By node, where its readers begin.
    starts: Vec<u32>,
    nodes: Vec<u32>,
}

impl Readers {
    pub fn new(aig: &Aig) -> Readers {
        let mut starts = vec![0; aig.nodes().len() + 1];
        for_each_reading(aig, |read, _| starts[read] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        // Each list is filled from its end, which leaves `starts` at the beginnings.
        let mut nodes = vec![0; total as usize];
        for_each_reading(aig, |read, reader| {
            starts[read] -= 1;
            nodes[starts[read] as usize] = reader as u32;
        });
        Readers { starts, nodes }
    }

    pub(super) fn of(&self, node: usize) -> &[u32] {
        &self.nodes[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

fn for_each_reading(aig: &Aig, mut visit: impl FnMut(usize, usize)) {
    for (reader, &node) in aig.nodes().iter().enumerate() {
        match node {
            Node::And(a, b) => {
                visit(a.node(), reader);
                visit(b.node(), reader);
            }
            Node::Latch(at) => visit(aig.latches()[at as usize].next.node(), reader),
            Node::False | Node::Input(_) => {}
        }
    }
}

/// The gates of which an operand has changed. A gate comes after its operands, so to take them in order settles each at once.
pub(super) struct StaleGates {
    /// One bit for each node.
    words: Vec<u64>,
    /// The words before this one are empty.
    first_word: usize,
}

impl StaleGates {
    pub fn new(aig: &Aig) -> StaleGates {
        StaleGates {
            words: vec![0; aig.nodes().len().div_ceil(64)],
            first_word: 0,
        }
    }

    /// Until all have been taken, it must come after the last that was.
    pub fn insert(&mut self, gate: usize) {
        self.words[gate / 64] |= 1 << (gate % 64);
    }

    pub fn take_first(&mut self) -> Option<usize> {
        while let Some(word) = self.words.get_mut(self.first_word) {
            if *word != 0 {
                let gate = 64 * self.first_word + word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(gate);
            }
            self.first_word += 1;
        }
        self.first_word = 0;
        None
    }
}
