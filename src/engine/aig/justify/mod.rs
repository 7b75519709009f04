//! A clause-learning solver that works on the graph itself, for queries that are many and local.
//!
//! The prover and the repair engine ask many questions that each concern a small corner of a large
//! circuit. A CNF solver must give every variable a value before it can say yes. This one decides only
//! what it takes to *justify* the gates that have a value (a 0 needs one operand at 0), so a query costs
//! what it touches, and its model is partial: whatever is left open may take any value.
//!
//! No verdict of the prover rests on it alone: CaDiCaL re-checks each proof, and simulation each trace.

mod clauses;
mod decide;
mod learn;
mod propagate;
#[cfg(test)]
mod tests;

use std::collections::BinaryHeap;

use crate::engine::aig::{Aig, Edge, Node};
use crate::engine::sat::{Answer, Budget};
pub use clauses::ClauseId;
use clauses::Clauses;

const TICKS_PER_CALL: u64 = 30;
const CONFLICTS_PER_RESTART: u32 = 64;

/// A query that has taken this many ticks for each gate of its lookahead starts again with a wider one.
const TICKS_PER_LINKED_GATE: u64 = 32;
const LOOKAHEAD_GROWTH: usize = 16;

/// The true edges that forced a value, or that contradict each other.
#[derive(Clone, Copy)]
enum Reason {
    Decision,
    One(Edge),
    Two(Edge, Edge),
    Clause(ClauseId),
}

/// An edge that had to be true for the given reason, and is false.
type Conflict = (Edge, Reason);

/// A node as the present query sees it. The other fields are stale unless `query` is the present one.
#[derive(Clone, Copy, Default)]
struct Links {
    query: u32,
    /// The first linked gate that reads this node, as twice the gate plus the side. 0 ends the list.
    first_reader: u32,
    /// For each operand, its next reader.
    next_reader: [u32; 2],
    /// Whether this gate is in the reader lists of its operands.
    linked: bool,
    /// Whether this node has been a way to justify some gate.
    candidate: bool,
    queued: bool,
}

#[derive(Default)]
pub struct Justifier {
    /// Both are `FALSE` for a node that is no gate.
    operands: Vec<[Edge; 2]>,
    links: Vec<Links>,
    query: u32,
    /// By edge.
    is_true: Vec<bool>,
    /// By edge: true of a leaf that a model leaves open, as far as the clauses are concerned.
    by_default: Vec<bool>,
    /// By edge: whether it is true in the model that the search should stay near. May be empty.
    guide: Vec<bool>,
    /// By edge: roughly how many values it takes to justify it.
    costs: Vec<u16>,
    levels: Vec<u32>,
    reasons: Vec<Reason>,
    trail: Vec<Edge>,
    level_starts: Vec<usize>,
    propagated: usize,
    clauses: Clauses,
    /// When each node last took part in a conflict. The latest is decided first.
    stamps: Vec<u32>,
    latest_stamp: u32,
    candidates: BinaryHeap<(u32, u32)>,
    seen: Vec<bool>,
    core: Vec<Edge>,
    /// Switches on the clause that holds for one query only.
    temporary: Option<Edge>,
    /// While it is true, every latch has its initial value.
    at_start: Option<Edge>,
    /// By edge: whether it is true of a latch in every initial state.
    is_initial: Vec<bool>,
    contradictory: bool,
    ticks: u64,
    /// How many gates below the assumptions are linked before the search meets them.
    /// More gives stronger propagation, at a cost for each query.
    lookahead: usize,
    widens: bool,
}

impl Justifier {
    pub fn new(aig: &Aig, lookahead: usize) -> Justifier {
        let mut solver = Justifier {
            lookahead,
            ..Justifier::default()
        };
        solver.load(aig);
        solver.is_true[Edge::TRUE.index()] = true;
        for latch in aig.latches() {
            solver.by_default[latch.state.equals(latch.init == Some(true)).index()] = true;
            if let Some(init) = latch.init {
                solver.is_initial[latch.state.equals(init).index()] = true;
            }
        }
        solver
    }

    /// A solver whose lookahead grows within a query that turns out hard. In a long `case`, a small one
    /// meets each row only by a conflict. `lookahead` must not be 0.
    pub fn widening(aig: &Aig, lookahead: usize) -> Justifier {
        Justifier {
            widens: true,
            ..Justifier::new(aig, lookahead)
        }
    }

    /// Takes in the nodes that `aig` has gained. A solver with selectors cannot grow this way.
    pub fn load(&mut self, aig: &Aig) {
        self.operands.extend(
            aig.nodes()[self.operands.len()..]
                .iter()
                .map(|node| match *node {
                    Node::And(a, b) => [a, b],
                    _ => [Edge::FALSE; 2],
                }),
        );
        self.fit_tables();
    }

    /// A fresh variable, false unless it is assumed, for switching clauses on.
    pub fn new_selector(&mut self) -> Edge {
        let selector = Edge::of_node(self.operands.len());
        self.operands.push([Edge::FALSE; 2]);
        self.fit_tables();
        self.by_default[(!selector).index()] = true;
        selector
    }

    /// The selector that puts the circuit in an initial state. It must be the first assumption.
    pub fn at_start(&mut self) -> Edge {
        let selector = self.at_start.unwrap_or_else(|| self.new_selector());
        *self.at_start.insert(selector)
    }

    /// Makes later searches justify a gate as the model `value` does, where they can.
    pub fn stay_near(&mut self, value: impl Fn(Edge) -> bool) {
        let nodes = (0..self.operands.len()).map(|node| value(Edge::of_node(node)));
        self.guide.clear();
        self.guide.extend(nodes.flat_map(|value| [value, !value]));
    }

    /// Whether all of `assumptions` can be true at once.
    pub fn solve(&mut self, assumptions: &[Edge], budget: &Budget) -> Answer {
        self.reset();
        self.run(assumptions, budget)
    }

    /// The same, with `clause` required for this query alone.
    pub fn solve_with(&mut self, assumptions: &[Edge], clause: &[Edge], budget: &Budget) -> Answer {
        self.reset();
        let selector = self.temporary.unwrap_or_else(|| self.new_selector());
        self.temporary = Some(selector);
        let id = self.require(&[clause, &[!selector]].concat());
        self.clauses.expiring.extend(id);
        self.run(&[assumptions, &[selector]].concat(), budget)
    }

    /// Whether the model of the last [`Answer::Sat`] makes `edge` true, rather than false or open.
    pub fn holds(&self, edge: Edge) -> bool {
        self.is_true[edge.index()]
    }

    /// The assumptions that took part in the last [`Answer::Unsat`].
    pub fn core(&self) -> &[Edge] {
        &self.core
    }

    /// Values of inputs and latches, from the last model, that make all of `roots` true
    /// wherever the unconditional clauses hold.
    pub fn causes(&mut self, roots: &[Edge]) -> Vec<Edge> {
        let mut stack = roots.to_vec();
        let mut visited = Vec::new();
        let mut leaves = Vec::new();
        while let Some(edge) = stack.pop() {
            if self.levels[edge.node()] == 0 || std::mem::replace(&mut self.seen[edge.node()], true)
            {
                continue;
            }
            visited.push(edge);
            let [a, b] = self.operands[edge.node()];
            if !self.is_gate(edge) {
                leaves.push(edge);
            } else if edge.is_negated() {
                let price = |way: Edge| {
                    (
                        !self.holds(way),
                        !self.seen[way.node()],
                        self.levels[way.node()],
                    )
                };
                stack.push(if price(!a) <= price(!b) { !a } else { !b });
            } else {
                stack.extend([a, b]);
            }
        }
        self.ticks += visited.len() as u64;
        self.unsee(&visited);
        leaves.sort_unstable();
        leaves
    }

    fn run(&mut self, assumptions: &[Edge], budget: &Budget) -> Answer {
        if budget.is_spent() {
            return Answer::Unknown;
        }
        let answer = self.search_ever_wider(assumptions, budget);
        budget.charge(std::mem::take(&mut self.ticks) + TICKS_PER_CALL);
        answer
    }

    fn search_ever_wider(&mut self, assumptions: &[Edge], budget: &Budget) -> Answer {
        let mut lookahead = self.lookahead;
        loop {
            let has_more_gates = self.link_cone(assumptions, lookahead);
            let patience = self.ticks + lookahead as u64 * TICKS_PER_LINKED_GATE;
            if !self.widens || !has_more_gates || patience >= budget.ticks_left() {
                return self.search(assumptions, budget.ticks_left(), budget);
            }
            let answer = self.search(assumptions, patience, budget);
            if answer != Answer::Unknown || self.ticks >= budget.ticks_left() || budget.is_spent() {
                return answer;
            }
            lookahead *= LOOKAHEAD_GROWTH;
            self.start_over();
        }
    }

    /// Gives up once the query has taken `limit` ticks.
    fn search(&mut self, assumptions: &[Edge], limit: u64, budget: &Budget) -> Answer {
        let mut conflicts = 0;
        while !self.contradictory {
            if let Err(conflict) = self.propagate() {
                self.learn(conflict);
                conflicts += 1;
                let restart = conflicts % CONFLICTS_PER_RESTART == 0;
                if self.ticks >= limit || restart && budget.is_spent() {
                    return Answer::Unknown;
                }
                if restart {
                    self.restart(assumptions.len());
                }
            } else if let Some(&assumption) = assumptions.get(self.level_starts.len()) {
                if self.holds(!assumption) {
                    self.find_core(assumption);
                    return Answer::Unsat;
                }
                self.decide(assumption);
            } else if let Some(edge) = self
                .next_justification()
                .or_else(|| self.next_clause_repair())
            {
                self.decide(edge);
            } else {
                return Answer::Sat;
            }
        }
        Answer::Unsat
    }

    fn restart(&mut self, assumptions: usize) {
        if self.clauses.is_crowded() {
            self.backtrack(0);
            self.clauses.forget_half();
        } else {
            self.backtrack(assumptions);
        }
    }

    /// Drops all decisions and links, and keeps the clauses.
    fn start_over(&mut self) {
        self.query += 1;
        self.candidates.clear();
        self.restart(0);
    }

    /// Drops all that belonged to the last query.
    fn reset(&mut self) {
        self.start_over();
        self.core.clear();
        self.clauses.expire();
        if let Some(selector) = self.temporary {
            // No clause has the selector itself, so nothing was derived from its being false.
            self.is_true[(!selector).index()] = false;
        }
    }

    fn fit_tables(&mut self) {
        let nodes = self.operands.len();
        self.links.resize(nodes, Links::default());
        self.is_true.resize(2 * nodes, false);
        self.by_default.resize(2 * nodes, false);
        for &[a, b] in &self.operands[self.costs.len() / 2..] {
            let cost = |edge: Edge| self.costs.get(edge.index()).copied().unwrap_or(0);
            let one = cost(a).saturating_add(cost(b));
            let zero = cost(!a).min(cost(!b)).saturating_add(1);
            self.costs.extend(if a == Edge::FALSE {
                [1, 1]
            } else {
                [one, zero]
            });
        }
        self.is_initial.resize(2 * nodes, false);
        self.levels.resize(nodes, 0);
        self.reasons.resize(nodes, Reason::Decision);
        self.stamps.resize(nodes, 0);
        self.seen.resize(nodes, false);
        self.clauses.fit(2 * nodes);
    }

    fn is_gate(&self, edge: Edge) -> bool {
        self.operands[edge.node()][0] != Edge::FALSE
    }

    fn is_open(&self, edge: Edge) -> bool {
        !self.holds(edge) && !self.holds(!edge)
    }

    fn unsee(&mut self, edges: &[Edge]) {
        for edge in edges {
            self.seen[edge.node()] = false;
        }
    }
}
