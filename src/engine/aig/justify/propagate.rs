//! Implications through gates and clauses.
//!
//! A gate hears of its operands only once it is *linked* in the present query: when it gets a value,
//! or ahead of that when it lies close below an assumption. The rest of the circuit costs nothing.

use super::clauses::Watch;
use super::{Conflict, Justifier, Links, Reason};
use crate::engine::aig::Edge;

impl Justifier {
    pub(super) fn assign(&mut self, edge: Edge, reason: Reason) {
        self.is_true[edge.index()] = true;
        self.levels[edge.node()] = self.level_starts.len() as u32;
        self.reasons[edge.node()] = reason;
        self.trail.push(edge);
    }

    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        while let Some(&edge) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.ticks += 2;
            if self.is_gate(edge) {
                self.link(edge.node());
                self.visit_gate(edge.node())?;
            } else if let Some(at_start) = self.at_start.filter(|&selector| self.holds(selector))
                && self.is_initial[(!edge).index()]
            {
                // Learning turns this into a clause, so only the latches that matter ever get one.
                return Err((!edge, Reason::One(at_start)));
            }
            let mut reader = self.links_of(edge.node()).first_reader as usize;
            while reader != 0 {
                self.ticks += 1;
                self.visit_gate(reader / 2)?;
                reader = self.links[reader / 2].next_reader[reader % 2] as usize;
            }
            if self.clauses.is_watched(!edge) {
                self.visit_clauses(!edge)?;
            }
        }
        Ok(())
    }

    /// Links the open gates nearest to `roots`, up to `lookahead` of them. Returns whether more are left.
    pub(super) fn link_cone(&mut self, roots: &[Edge], lookahead: usize) -> bool {
        let mut queue = roots.to_vec();
        let mut done = 0;
        let mut linked = 0;
        while done < queue.len() && linked < lookahead {
            let edge = queue[done];
            done += 1;
            if self.is_gate(edge) && self.is_open(edge) && self.link(edge.node()) {
                linked += 1;
                self.contradictory |= self.visit_gate(edge.node()).is_err();
                queue.extend(self.operands[edge.node()]);
            }
        }
        self.ticks += linked as u64;
        done < queue.len()
    }

    pub(super) fn links_of(&mut self, node: usize) -> &mut Links {
        let links = &mut self.links[node];
        if links.query != self.query {
            *links = Links {
                query: self.query,
                ..Links::default()
            };
        }
        links
    }

    /// Returns whether the gate was not linked before.
    fn link(&mut self, gate: usize) -> bool {
        if std::mem::replace(&mut self.links_of(gate).linked, true) {
            return false;
        }
        for (side, operand) in self.operands[gate].into_iter().enumerate() {
            let first = &mut self.links_of(operand.node()).first_reader;
            self.links[gate].next_reader[side] = std::mem::replace(first, (2 * gate + side) as u32);
        }
        true
    }

    fn imply(&mut self, edge: Edge, reason: Reason) -> Result<(), Conflict> {
        if self.holds(!edge) {
            return Err((edge, reason));
        }
        if !self.holds(edge) {
            self.assign(edge, reason);
        }
        Ok(())
    }

    fn visit_gate(&mut self, node: usize) -> Result<(), Conflict> {
        let gate = Edge::of_node(node);
        let [a, b] = self.operands[node];
        if self.holds(!a) {
            self.imply(!gate, Reason::One(!a))
        } else if self.holds(!b) {
            self.imply(!gate, Reason::One(!b))
        } else if self.holds(gate) {
            self.imply(a, Reason::One(gate))?;
            self.imply(b, Reason::One(gate))
        } else if self.holds(!gate) {
            match (self.holds(a), self.holds(b)) {
                (true, _) => self.imply(!b, Reason::Two(!gate, a)),
                (_, true) => self.imply(!a, Reason::Two(!gate, b)),
                _ => {
                    self.nominate(a.node());
                    self.nominate(b.node());
                    Ok(())
                }
            }
        } else if self.holds(a) && self.holds(b) {
            self.imply(gate, Reason::Two(a, b))
        } else {
            Ok(())
        }
    }

    fn visit_clauses(&mut self, falsified: Edge) -> Result<(), Conflict> {
        let mut watches = std::mem::take(self.clauses.watches(falsified));
        self.ticks += 1 + watches.len() as u64 / 4;
        let mut outcome = Ok(());
        watches.retain_mut(|watch| {
            if outcome.is_err() || self.holds(watch.blocker) {
                return true;
            }
            let stays = !self.move_watch(watch, falsified);
            if stays && self.is_worth_implying(watch.blocker) {
                outcome = self.imply(watch.blocker, Reason::Clause(watch.clause));
            }
            stays
        });
        *self.clauses.watches(falsified) = watches;
        outcome
    }

    /// Watches another edge if the clause needs and has one. The blocker becomes the other watched edge.
    fn move_watch(&mut self, watch: &mut Watch, falsified: Edge) -> bool {
        let edges = self.clauses.edges_mut(watch.clause);
        self.ticks += 2 + edges.len() as u64 / 16;
        if edges[0] == falsified {
            edges.swap(0, 1);
        }
        watch.blocker = edges[0];
        if self.is_true[edges[0].index()] {
            return false;
        }
        let Some(other) = (2..edges.len()).find(|&at| !self.is_true[(!edges[at]).index()]) else {
            return false;
        };
        edges.swap(1, other);
        let watched = edges[1];
        self.clauses.watches(watched).push(*watch);
        true
    }

    /// A value for a gate outside the query would only be one more thing to justify.
    /// Should that gate get the wrong value later, its own watch finds the conflict.
    fn is_worth_implying(&mut self, edge: Edge) -> bool {
        !self.is_gate(edge) || self.holds(!edge) || self.level_starts.is_empty() || {
            let links = self.links_of(edge.node());
            links.linked || links.first_reader != 0
        }
    }
}
