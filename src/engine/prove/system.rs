//! The part of the caller's circuit that the goals depend on, and the way back.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::Options;
use crate::engine::aig::{Aig, Copier, Edge, Node, Readers, Trace};

/// The last row of a long table is a conjunction over all the others. Spread out, such rows would cost their square.
const MOST_SPREAD: usize = 256;

pub struct System<'a> {
    pub source: &'a Aig,
    pub source_goals: &'a [Edge],
    /// The cone of influence. All edges below belong to it.
    pub aig: Aig,
    pub goals: Vec<Edge>,
    pub helpers: Vec<Edge>,
    pub rare: Vec<Edge>,
    /// All constraints in one.
    pub allowed: Edge,
    copier: Copier,
    /// For each node, an edge of the source with the same function.
    origins: Vec<Edge>,
    readers: OnceLock<Readers>,
}

impl<'a> System<'a> {
    pub fn new(source: &'a Aig, source_goals: &'a [Edge], options: &Options) -> System<'a> {
        let cone = source.cone(source_goals);
        let mut aig = cone.aig;
        let mut copier = cone.copier;
        let helpers = within_cone(source, &copier, &options.helpers)
            .into_iter()
            .map(|helper| copier.copy(source, &mut aig, helper, |to, _| to.add_input()))
            .collect();
        let mut origins = vec![Edge::FALSE; aig.nodes().len()];
        for edge in (0..source.nodes().len()).rev().map(Edge::of_node) {
            if let Some(image) = copier.image(edge) {
                origins[image.node()] = edge.negate_if(image.is_negated());
            }
        }
        let allowed = aig.all(aig.constraints.clone());
        let rare = options.rare.iter().filter_map(|&edge| copier.image(edge));
        let rare = rare
            .filter(|&edge| matches!(aig.node(edge), Node::Input(_)))
            .collect();
        System {
            source,
            source_goals,
            goals: aig.outputs.clone(),
            aig,
            helpers,
            rare,
            allowed,
            copier,
            origins,
            readers: OnceLock::new(),
        }
    }

    pub fn readers(&self) -> &Readers {
        self.readers.get_or_init(|| Readers::new(&self.aig))
    }

    pub fn edge_in_source(&self, edge: Edge) -> Edge {
        self.origins[edge.node()].negate_if(edge.is_negated())
    }

    /// What the goals do not depend on keeps its initial value, or is 0.
    pub fn trace_in_source(&self, trace: &Trace) -> Trace {
        let place = |leaf: Edge| match self.aig.node(self.copier.image(leaf)?) {
            Node::Input(index) | Node::Latch(index) => Some(index as usize),
            _ => None,
        };
        let start = (self.source.latches().iter())
            .map(|latch| place(latch.state).map_or(latch.init == Some(true), |at| trace.start[at]));
        let places: Vec<Option<usize>> = self
            .source
            .inputs()
            .iter()
            .map(|&input| place(input))
            .collect();
        let widen = |cycle: &Vec<bool>| {
            places
                .iter()
                .map(|at| at.is_some_and(|at| cycle[at]))
                .collect()
        };
        Trace {
            start: start.collect(),
            inputs: trace.inputs.iter().map(widen).collect(),
        }
    }

    /// The clause which says that `goal` is false, with nested conjunctions spread out.
    pub fn clause_against(&self, goal: Edge) -> Vec<Edge> {
        let mut stack = vec![goal];
        let mut seen = FxHashSet::default();
        let mut clause = Vec::new();
        while let Some(edge) = stack.pop() {
            match self.aig.node(edge) {
                _ if !seen.insert(edge) => {}
                Node::And(a, b) if !edge.is_negated() && seen.len() < MOST_SPREAD => {
                    stack.extend([a, b])
                }
                _ => clause.push(!edge),
            }
        }
        clause.sort_unstable();
        clause
    }

    pub fn is_latch(&self, edge: Edge) -> bool {
        self.aig.latch_index(edge).is_some()
    }

    /// Whether `edge` reads a latch, and is true in every initial state.
    pub fn starts_true(&self, edge: Edge) -> bool {
        self.aig
            .latch_index(edge)
            .is_some_and(|at| self.aig.latches()[at].init == Some(!edge.is_negated()))
    }

    /// The edges that describe the initial states.
    pub fn initial_cube(&self) -> Vec<Edge> {
        self.aig
            .latches()
            .iter()
            .filter_map(|latch| Some(latch.state.equals(latch.init?)))
            .collect()
    }
}

/// Those of `edges` that read only what has been copied.
fn within_cone(source: &Aig, copier: &Copier, edges: &[Edge]) -> Vec<Edge> {
    let end = edges.iter().map(|edge| edge.node() + 1).max().unwrap_or(0);
    let mut inside = Vec::with_capacity(end);
    for (index, node) in source.nodes()[..end].iter().enumerate() {
        let copied = copier.image(Edge::of_node(index)).is_some();
        inside.push(
            copied || matches!(node, Node::And(a, b) if inside[a.node()] && inside[b.node()]),
        );
    }
    edges
        .iter()
        .copied()
        .filter(|edge| inside[edge.node()])
        .collect()
}
