//! Merges the gates that always have the same value. An unrolling from reset has many.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::super::nearby::GATES_PER_TICK;
use crate::engine::aig::{Aig, Edge, Justifier, Node, Simulator, Stimulus, every_lane};
use crate::engine::sat::{Answer, Budget};

const RANDOM_BLOCKS: usize = 64;
/// The lanes in which a model is simulated as it is.
const EXACT_LANES: u64 = 0xffff;
const LOOKAHEAD: usize = 100;
/// Two gates stay apart if comparing them takes longer than this.
const TICKS_PER_PAIR: u64 = 10_000;

/// A circuit with the same output vectors. When the budget ends, the remaining gates are copied.
pub fn sweep(aig: &Aig, budget: &Budget) -> Aig {
    let mut classes = Classes::new(aig, budget);
    let mut swept = Aig::default();
    for _ in aig.inputs() {
        swept.add_input();
    }
    swept.ports.clone_from(&aig.ports);
    let mut solver = Justifier::new(&swept, LOOKAHEAD);
    let mut images: Vec<Edge> = Vec::new();
    let image = |images: &[Edge], edge: Edge| images[edge.node()].negate_if(edge.is_negated());
    for (at, &node) in aig.nodes().iter().enumerate() {
        let mut copy = match node {
            Node::And(a, b) => swept.and(image(&images, a), image(&images, b)),
            Node::Input(position) => swept.inputs()[position as usize],
            Node::False | Node::Latch(_) => Edge::FALSE,
        };
        while let Some(twin) = classes.earlier_twin(at) {
            let twin = image(&images, twin);
            solver.load(&swept);
            match compare(&mut solver, copy, twin, budget) {
                Answer::Sat => {
                    classes.split(|at, value| solver.holds(swept.inputs()[at].equals(value)))
                }
                Answer::Unsat => {
                    copy = twin;
                    break;
                }
                Answer::Unknown => break,
            }
        }
        images.push(copy);
    }
    swept.outputs = aig
        .outputs
        .iter()
        .map(|&edge| image(&images, edge))
        .collect();
    swept.constraints = aig
        .constraints
        .iter()
        .map(|&edge| image(&images, edge))
        .collect();
    swept.cone(&swept.outputs).aig
}

/// Whether the two can differ.
fn compare(solver: &mut Justifier, a: Edge, b: Edge, budget: &Budget) -> Answer {
    if a == b {
        return Answer::Unsat;
    }
    budget.with_at_most(TICKS_PER_PAIR, |share| {
        match solver.solve(&[!b, a], share) {
            Answer::Unsat => solver.solve(&[b, !a], share),
            answer => answer,
        }
    })
}

/// The nodes, grouped by their values in all simulations so far, up to negation.
struct Classes<'a> {
    simulator: Simulator<'a>,
    /// By node: itself or its negation, whichever is false when all inputs are.
    upright: Vec<Edge>,
    /// By node: the first node of its class.
    leaders: Vec<usize>,
    /// The nodes that are not the first of their class, in order.
    followers: Vec<usize>,
    rng: Rng,
    budget: &'a Budget,
}

impl<'a> Classes<'a> {
    fn new(aig: &'a Aig, budget: &'a Budget) -> Classes<'a> {
        let nodes = aig.nodes().len();
        let mut simulator = Simulator::new(aig);
        simulator.evaluate();
        let upright = (0..nodes)
            .map(Edge::of_node)
            .map(|edge| edge.negate_if(simulator.lane(edge, 0)))
            .collect();
        let mut classes = Classes {
            simulator,
            upright,
            leaders: vec![0; nodes],
            followers: (1..nodes).collect(),
            rng: Rng::with_seed(0),
            budget,
        };
        let mut stimulus = Stimulus::new(aig.inputs(), &[], 0);
        for _ in 0..RANDOM_BLOCKS {
            stimulus.change_habits(u64::MAX);
            stimulus.drive(&mut classes.simulator);
            classes.refine();
        }
        classes
    }

    fn earlier_twin(&self, node: usize) -> Option<Edge> {
        let leader = self.leaders[node];
        if leader == node {
            return None;
        }
        Some(self.upright[leader].negate_if(self.upright[node].is_negated()))
    }

    /// Simulates a model that tells two twins apart, and some inputs near it. What it leaves open is random.
    fn split(&mut self, has_value: impl Fn(usize, bool) -> bool) {
        for (at, &input) in self.simulator.aig().inputs().iter().enumerate() {
            let mut coin = || self.rng.u64(..);
            let mut lanes = coin();
            if has_value(at, true) || has_value(at, false) {
                let strays = lanes & coin() & coin() & coin() & !EXACT_LANES;
                lanes = every_lane(has_value(at, true)) ^ strays;
            }
            self.simulator.set(input, lanes);
        }
        self.refine();
    }

    fn refine(&mut self) {
        self.budget
            .charge((self.leaders.len() + 2 * self.followers.len()) as u64 / GATES_PER_TICK);
        self.simulator.evaluate();
        let value = |node: usize| self.simulator.value(self.upright[node]);
        let mut new_leaders = FxHashMap::default();
        self.followers.retain(|&node| {
            let leader = &mut self.leaders[node];
            if value(node) != value(*leader) {
                *leader = *new_leaders.entry((*leader, value(node))).or_insert(node);
            }
            *leader != node
        });
    }
}
