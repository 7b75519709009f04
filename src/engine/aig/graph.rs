//! The graph itself. A gate always comes after its operands, so node order is evaluation order.

use std::ops::Not;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A node's output or its negation, numbered as in AIGER.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge(u32);

impl Edge {
    pub const FALSE: Edge = Edge(0);
    pub const TRUE: Edge = Edge(1);
    /// Stands for a copy that has not been made. No graph has that many nodes.
    pub(super) const UNBUILT: Edge = Edge(u32::MAX);

    pub fn constant(value: bool) -> Edge {
        Edge(u32::from(value))
    }

    pub fn of_node(node: usize) -> Edge {
        Edge((node as u32) << 1)
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Twice the node, plus 1 for a negation.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self.is_negated())
    }

    pub fn negate_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }

    /// The edge which says that `self` has `value`.
    pub fn equals(self, value: bool) -> Edge {
        self.negate_if(!value)
    }
}

impl Not for Edge {
    type Output = Edge;

    fn not(self) -> Edge {
        self.negate_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    False,
    /// With its position in [`Aig::inputs`].
    Input(u32),
    /// With its position in [`Aig::latches`].
    Latch(u32),
    And(Edge, Edge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Latch {
    pub state: Edge,
    pub next: Edge,
    /// `None` starts with either value.
    pub init: Option<bool>,
}

/// A sequential circuit with structural hashing.
#[derive(Clone, Debug)]
pub struct Aig {
    nodes: Vec<Node>,
    /// For each edge, the first gate that has it as its later operand, or false. Most edges have no second,
    /// and in a large graph this is far quicker to reach than an entry of a hash table.
    first_gates: Vec<Edge>,
    /// The other gates, by their operands.
    other_gates: FxHashMap<(Edge, Edge), Edge>,
    inputs: Vec<Edge>,
    latches: Vec<Latch>,
    pub outputs: Vec<Edge>,
    /// The design's own properties: each is meant never to be true.
    pub bad: Vec<Edge>,
    /// A run counts only while all of these hold, up to and including its last cycle.
    pub constraints: Vec<Edge>,
    /// In an unrolling: for each input, the input of the sequential circuit that it stands for.
    pub ports: Vec<u32>,
}

impl Default for Aig {
    fn default() -> Aig {
        Aig {
            nodes: vec![Node::False],
            first_gates: vec![Edge::FALSE; 2],
            other_gates: FxHashMap::default(),
            inputs: Vec::new(),
            latches: Vec::new(),
            outputs: Vec::new(),
            bad: Vec::new(),
            constraints: Vec::new(),
            ports: Vec::new(),
        }
    }
}

impl Aig {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, edge: Edge) -> Node {
        self.nodes[edge.node()]
    }

    pub fn inputs(&self) -> &[Edge] {
        &self.inputs
    }

    pub fn latches(&self) -> &[Latch] {
        &self.latches
    }

    /// The position of the input that `edge` reads, if it reads one.
    pub fn input_index(&self, edge: Edge) -> Option<usize> {
        match self.node(edge) {
            Node::Input(index) => Some(index as usize),
            _ => None,
        }
    }

    /// The position of the latch that `edge` reads, if it reads one.
    pub fn latch_index(&self, edge: Edge) -> Option<usize> {
        match self.node(edge) {
            Node::Latch(index) => Some(index as usize),
            _ => None,
        }
    }

    pub fn add_input(&mut self) -> Edge {
        let edge = self.push(Node::Input(self.inputs.len() as u32));
        self.inputs.push(edge);
        edge
    }

    /// A latch that holds its value until [`Aig::set_next`] says otherwise.
    pub fn add_latch(&mut self, init: Option<bool>) -> Edge {
        let state = self.push(Node::Latch(self.latches.len() as u32));
        self.latches.push(Latch {
            state,
            next: state,
            init,
        });
        state
    }

    pub fn set_next(&mut self, latch: usize, next: Edge) {
        self.latches[latch].next = next;
    }

    pub fn set_init(&mut self, latch: usize, init: Option<bool>) {
        self.latches[latch].init = init;
    }

    pub fn and(&mut self, a: Edge, b: Edge) -> Edge {
        let (a, b) = if a <= b { (a, b) } else { (b, a) };
        if a == Edge::FALSE || a == !b {
            return Edge::FALSE;
        }
        if a == Edge::TRUE || a == b {
            return b;
        }
        let (gate, new) = (Node::And(a, b), Edge::of_node(self.nodes.len()));
        let first = &mut self.first_gates[b.index()];
        let edge = if *first == Edge::FALSE {
            *first = new;
            new
        } else if self.nodes[first.node()] == gate {
            *first
        } else {
            *self.other_gates.entry((a, b)).or_insert(new)
        };
        if edge == new { self.push(gate) } else { edge }
    }

    fn push(&mut self, node: Node) -> Edge {
        self.nodes.push(node);
        self.first_gates.extend([Edge::FALSE; 2]);
        Edge::of_node(self.nodes.len() - 1)
    }
}
