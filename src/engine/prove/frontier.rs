//! What stands between the runs so far and the open goals.
//!
//! Hundreds of goals may wait for one event, such as a mode that is switched on. So the search goes
//! back from the goals, through all that has never been true, to the gates whose operands have each
//! been true, but never together. These are the *frontier*: few, and the nearest to what is known.

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::runs::Waypoint;
use crate::engine::aig::{Aig, Edge, Node, Simulator};

const WALKS_PER_GOAL: usize = 16;
const MOST_WALKS: usize = 2048;
const LONGEST_WALK: usize = 500;
const TICKS_PER_WALK: usize = 16;

pub struct Frontier {
    /// By edge: whether some run has made it true.
    is_seen: Vec<bool>,
    /// The edges that no run has made true, and that may matter.
    watched: Vec<Edge>,
    /// A state in which an edge was true for the first time.
    debuts: FxHashMap<Edge, Arc<Waypoint>>,
    /// Later states in which it was.
    sightings: FxHashMap<Edge, Vec<Arc<Waypoint>>>,
}

/// A gate of the frontier.
pub struct Target {
    pub edge: Edge,
    /// A goal, or a latch's next value, that waits for it within the same cycle.
    pub purpose: Edge,
    /// The operand that took longer to become true.
    pub rare_part: Edge,
    /// The states in which its operands first held, the later first.
    pub leads: Vec<Arc<Waypoint>>,
    /// Roughly in proportion to the goals that wait for it.
    pub weight: u32,
}

impl Target {
    /// Greatest for one that many goals wait for, and that has seldom been tried.
    pub fn promise(&self, tries: u32) -> u64 {
        (u64::from(self.weight + 2) << 32) / (1 + u64::from(tries)).pow(2)
    }
}

impl Frontier {
    pub fn new(aig: &Aig) -> Frontier {
        let nodes = (0..aig.nodes().len()).map(Edge::of_node);
        Frontier {
            is_seen: vec![false; 2 * aig.nodes().len()],
            watched: nodes.flat_map(|edge| [edge, !edge]).collect(),
            debuts: FxHashMap::default(),
            sightings: FxHashMap::default(),
        }
    }

    pub fn watched(&self) -> &[Edge] {
        &self.watched
    }

    /// The edges that are true for the first time, each with the lanes in which it is.
    pub fn take_news(&mut self, simulator: &Simulator, allowed: u64) -> Vec<(Edge, u64)> {
        let mut news = Vec::new();
        self.watched.retain(|&edge| {
            let lanes = simulator.value(edge) & allowed;
            if lanes != 0 {
                self.is_seen[edge.index()] = true;
                news.push((edge, lanes));
            }
            lanes == 0
        });
        news
    }

    pub fn set_debut(&mut self, edge: Edge, waypoint: &Arc<Waypoint>) {
        self.debuts.insert(edge, Arc::clone(waypoint));
    }

    pub fn add_sighting(&mut self, edge: Edge, waypoint: Arc<Waypoint>) {
        self.sightings.entry(edge).or_default().push(waypoint);
    }

    pub fn sightings(&self, edge: Edge) -> &[Arc<Waypoint>] {
        self.sightings.get(&edge).map_or(&[], Vec::as_slice)
    }

    /// The frontier of `goals`. From now on, only what they wait for is watched.
    pub fn targets(&mut self, aig: &Aig, goals: &[Edge], rng: &mut Rng) -> Vec<Target> {
        let mut is_listed = self.is_seen.clone();
        let mut stack = goals.to_vec();
        let mut targets = Vec::new();
        self.watched.clear();
        while let Some(edge) = stack.pop() {
            if std::mem::replace(&mut is_listed[edge.index()], true) {
                continue;
            }
            self.watched.push(edge);
            if let Some(parts) = parts(aig, edge) {
                if parts.iter().all(|part| self.is_seen[part.index()]) {
                    targets.push(self.target(edge, parts));
                }
                stack.extend(parts);
            }
        }
        targets.sort_unstable_by_key(|target| target.edge);
        for &goal in goals.iter().cycle().take(walks(goals.len())) {
            if let Some((end, purpose)) = self.walk(aig, goal, rng)
                && let Ok(at) = targets.binary_search_by_key(&end, |target| target.edge)
            {
                targets[at].weight += 1;
                targets[at].purpose = purpose;
            }
        }
        targets
    }

    /// What the last call of [`Frontier::targets`] has cost.
    pub fn ticks_of_survey(&self, goals: usize) -> u64 {
        (self.watched.len() + TICKS_PER_WALK * walks(goals)) as u64
    }

    fn target(&self, edge: Edge, mut parts: [Edge; 2]) -> Target {
        parts.sort_by_key(|part| Reverse(self.debuts.get(part).map(|debut| debut.moment)));
        let debuts = parts.iter().filter_map(|part| self.debuts.get(part));
        Target {
            edge,
            purpose: edge,
            rare_part: parts[0],
            leads: debuts.cloned().collect(),
            weight: 0,
        }
    }

    /// Goes back from a goal at random. Gives a gate of the frontier, and its purpose on that way.
    fn walk(&self, aig: &Aig, goal: Edge, rng: &mut Rng) -> Option<(Edge, Edge)> {
        let mut edge = goal;
        let mut purpose = goal;
        for _ in 0..LONGEST_WALK {
            let [a, b] = parts(aig, edge)?;
            let back = match (self.is_seen[a.index()], self.is_seen[b.index()]) {
                (true, true) => return Some((edge, purpose)),
                (false, false) if rng.bool() => a,
                (_, false) => b,
                (false, true) => a,
            };
            if aig.latch_index(edge).is_some() {
                purpose = back;
            }
            edge = back;
        }
        None
    }
}

fn walks(goals: usize) -> usize {
    MOST_WALKS.min(WALKS_PER_GOAL * goals)
}

/// The edges of which one or both make `edge` true, at once or a cycle later.
fn parts(aig: &Aig, edge: Edge) -> Option<[Edge; 2]> {
    let parts = match aig.node(edge) {
        Node::And(a, b) => [a, b],
        Node::Latch(index) => [aig.latches()[index as usize].next; 2],
        Node::False | Node::Input(_) => return None,
    };
    Some(parts.map(|part| part.negate_if(edge.is_negated())))
}
