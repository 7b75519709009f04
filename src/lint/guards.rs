//! The registers that a test of this module on a whole word has a say in, however far down they are.
//!
//! A child's check covers what the child does to its data, but not what a guard up here keeps out.

use super::context::Context;
use super::data_word::MIN_DATA_WIDTH;
use super::formula::edge;
use crate::engine::aig::Node;
use crate::netlist::map::{Signal, SignalId, SignalKind};

/// The inputs and latches that a node depends on.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// About so many bits of one port or register.
    One(SignalId, usize),
    Other,
}

pub struct Guards<'a> {
    context: &'a Context<'a>,
    /// By node: whether it depends on such a test within one cycle.
    is_guarded: Vec<bool>,
    /// By node: whether it depends on a tested word in some other way.
    has_data: Vec<bool>,
}

impl<'a> Guards<'a> {
    pub fn new(context: &'a Context<'a>) -> Guards<'a> {
        let circuit = &context.circuit.aig;
        let sources = sources(context);
        let mut is_guarded = vec![false; sources.len()];
        let mut has_data = vec![false; sources.len()];
        for site in context.map.sites.iter().filter(|site| site.is_own) {
            if let Some(test) = site.value.map(|probe| edge(circuit, probe))
                && let Source::One(word, MIN_DATA_WIDTH..) = sources[test.node()]
            {
                is_guarded[test.node()] = true;
                for &bit in &context.map.signals[word].bits {
                    has_data[edge(circuit, bit).node()] = true;
                }
            }
        }
        for (at, &node) in circuit.nodes().iter().enumerate() {
            if let Node::And(a, b) = node
                && !is_guarded[at]
            {
                is_guarded[at] = is_guarded[a.node()] || is_guarded[b.node()];
                has_data[at] = has_data[a.node()] || has_data[b.node()];
            }
        }
        Guards {
            context,
            is_guarded,
            has_data,
        }
    }

    /// Whether a register may store a tested word, under that test.
    pub fn watch_over(&self, register: &Signal) -> bool {
        let latches = self.context.circuit.aig.latches();
        let own = register
            .bits
            .iter()
            .filter_map(|&bit| self.context.latch(bit));
        let nexts = own.map(|latch| latches[latch].next.node());
        let guarded = nexts.filter(|&next| self.is_guarded[next] && self.has_data[next]);
        guarded.count() >= MIN_DATA_WIDTH
    }
}

/// By node.
fn sources(context: &Context) -> Vec<Source> {
    let circuit = &context.circuit.aig;
    let mut sources = vec![Source::Other; circuit.nodes().len()];
    for (id, signal) in context.map.signals() {
        if signal.kind != SignalKind::Wire {
            for &bit in &signal.bits {
                sources[edge(circuit, bit).node()] = Source::One(id, 1);
            }
        }
    }
    for (at, &node) in circuit.nodes().iter().enumerate() {
        if let Node::And(a, b) = node {
            sources[at] = match (sources[a.node()], sources[b.node()]) {
                (Source::One(word, some), Source::One(other, more)) if word == other => {
                    Source::One(word, some.saturating_add(more))
                }
                _ => Source::Other,
            };
        }
    }
    sources
}
