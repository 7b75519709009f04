//! Which lanes are models, and on the values of which nodes that rests. What is needed already is preferred.

use fastrand::Rng;
use multiversion::multiversion;

use super::lanes::{Lanes, Values};
use crate::engine::aig::{Aig, Edge, Node};

/// The lanes in which every clause holds.
#[multiversion(targets("x86_64+avx2"))]
pub fn models(clauses: &[Vec<Edge>], values: &Values) -> Lanes {
    let mut models = Lanes::ALL;
    for clause in clauses {
        let mut holds = Lanes::NONE;
        for &edge in clause {
            holds = holds | values.of(edge);
        }
        models = models & holds;
    }
    models
}

/// Adds to `needed`, which is by node, one true edge of each clause for each of `models`.
#[multiversion(targets("x86_64+avx2"))]
pub fn trace_clauses(
    clauses: &[Vec<Edge>],
    values: &Values,
    models: Lanes,
    needed: &mut [Lanes],
    rng: &mut Rng,
) {
    for clause in clauses {
        let mut open = models;
        for &edge in clause {
            open = open & !(values.of(edge) & needed[edge.node()]);
        }
        let (front, back) = clause.split_at(rng.usize(..clause.len()));
        for &edge in back.iter().chain(front) {
            if open.is_empty() {
                break;
            }
            needed[edge.node()] = needed[edge.node()] | open & values.of(edge);
            open = open & values.of(!edge);
        }
    }
}

/// Adds to `needed` both operands of a needed gate at 1, and one operand at 0 of a needed gate at 0.
#[multiversion(targets("x86_64+avx2"))]
pub fn trace_gates(aig: &Aig, values: &Values, needed: &mut [Lanes], rng: &mut Rng) {
    for (at, &node) in aig.nodes().iter().enumerate().rev() {
        if let Node::And(a, b) = node
            && !needed[at].is_empty()
        {
            let coin = rng.u64(..);
            let prefers_a = needed[a.node()] | !needed[b.node()] & Lanes::of_words(|_| coin);
            let a_suffices = values.of(!a) & (values.of(b) | prefers_a);
            let b_suffices = values.of(!b) & !a_suffices;
            needed[a.node()] = needed[a.node()] | needed[at] & !b_suffices;
            needed[b.node()] = needed[b.node()] | needed[at] & !a_suffices;
        }
    }
}
