//! Tseitin encoding of a graph into a solver, only as far as it is asked for.

use super::{Aig, Edge, Node};
use crate::engine::sat::{Answer, Budget, Lit, Solver};

/// A solver that holds one cycle of one graph; latches are free, like inputs.
/// The graph may grow between calls.
#[derive(Default)]
pub struct Encoder {
    pub solver: Solver,
    lits: Vec<Option<Lit>>,
}

impl Encoder {
    /// The literal of `edge`, if it has been encoded.
    pub fn encoded(&self, edge: Edge) -> Option<Lit> {
        Some((*self.lits.get(edge.node())?)?.equals(!edge.is_negated()))
    }

    pub fn lit(&mut self, aig: &Aig, root: Edge) -> Lit {
        self.lits
            .resize(aig.nodes().len().max(self.lits.len()), None);
        let mut stack = Vec::new();
        loop {
            if let Some(lit) = self.encoded(root) {
                return lit;
            }
            let edge = *stack.last().unwrap_or(&root);
            let lit = match aig.node(edge) {
                Node::And(a, b) => {
                    let mux = self.as_mux(aig, a, b);
                    let operands = mux.unwrap_or([a, b, b]);
                    match operands.map(|operand| self.encoded(operand).ok_or(operand)) {
                        [Ok(select), Ok(then), Ok(otherwise)] if mux.is_some() => {
                            self.mux(select, then, otherwise)
                        }
                        [Ok(a), Ok(b), Ok(_)] => self.and(a, b),
                        [Err(missing), ..] | [_, Err(missing), _] | [.., Err(missing)] => {
                            stack.push(missing);
                            continue;
                        }
                    }
                }
                Node::False => {
                    let lit = self.solver.new_lit();
                    self.solver.add_clause([!lit]);
                    lit
                }
                Node::Input(_) | Node::Latch(_) => self.solver.new_lit(),
            };
            self.lits[edge.node()] = Some(lit);
            stack.pop();
        }
    }

    pub fn add_clause(&mut self, aig: &Aig, clause: &[Edge]) {
        let lits: Vec<Lit> = clause.iter().map(|&edge| self.lit(aig, edge)).collect();
        self.solver.add_clause(lits);
    }

    /// Whether all of `assumptions` can be true at once.
    pub fn solve(&mut self, aig: &Aig, assumptions: &[Edge], budget: &Budget) -> Answer {
        if budget.is_spent() {
            return Answer::Unknown;
        }
        let lits: Vec<Lit> = assumptions
            .iter()
            .map(|&edge| self.lit(aig, edge))
            .collect();
        self.solver.solve(&lits, budget)
    }

    /// Those of the last `assumptions` that took part in its [`Answer::Unsat`].
    pub fn core(&mut self, assumptions: &[Edge]) -> Vec<Edge> {
        let has_failed = |edge: &Edge| {
            self.encoded(*edge)
                .is_some_and(|lit| self.solver.failed(lit))
        };
        assumptions.iter().copied().filter(has_failed).collect()
    }

    /// The value of `edge` after [`Answer::Sat`]; `None` if the solver has never seen it.
    pub fn value(&mut self, edge: Edge) -> Option<bool> {
        self.encoded(edge).map(|lit| self.solver.value(lit))
    }

    /// The select and the two arms, if the gate `a ∧ b` is a multiplexer or an exclusive or whose
    /// inner gates have no literals. One variable then does the work of three.
    fn as_mux(&self, aig: &Aig, a: Edge, b: Edge) -> Option<[Edge; 3]> {
        let inner = |edge: Edge| match aig.node(edge) {
            Node::And(x, y) if edge.is_negated() && self.encoded(edge).is_none() => {
                Some([(x, y), (y, x)])
            }
            _ => None,
        };
        let first = inner(a)?;
        let second = inner(b)?;
        first.into_iter().find_map(|(select, then)| {
            second
                .into_iter()
                .find(|&(other, _)| other == !select)
                .map(|(_, otherwise)| [select, !then, !otherwise])
        })
    }

    fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let gate = self.solver.new_lit();
        for (chosen, arm) in [(select, then), (!select, otherwise)] {
            self.solver.add_clause([!chosen, !arm, gate]);
            self.solver.add_clause([!chosen, arm, !gate]);
        }
        gate
    }

    fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let gate = self.solver.new_lit();
        self.solver.add_clause([!gate, a]);
        self.solver.add_clause([!gate, b]);
        self.solver.add_clause([gate, !a, !b]);
        gate
    }
}
