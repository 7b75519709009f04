use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::engine::aig::{Edge, Simulator, Unroller};
use crate::engine::sat::Stop;

/// Up to six inputs and six outputs, with some constraints.
pub fn random_circuit(rng: &mut Rng) -> Aig {
    let mut aig = Aig::default();
    let mut edges = vec![Edge::FALSE];
    edges.extend((0..rng.usize(1..=6)).map(|_| aig.add_input()));
    let pick =
        |rng: &mut Rng, edges: &[Edge]| edges[rng.usize(..edges.len())].negate_if(rng.bool());
    for _ in 0..rng.usize(..16) {
        let a = pick(rng, &edges[1..]);
        let b = pick(rng, &edges[1..]);
        edges.push(if rng.u8(..4) == 0 {
            aig.xor(a, b)
        } else {
            aig.and(a, b)
        });
    }
    aig.outputs = (0..rng.usize(1..=6)).map(|_| pick(rng, &edges)).collect();
    aig.constraints = (0..rng.usize(..4) / 2).map(|_| pick(rng, &edges)).collect();
    aig
}

/// The output vectors of a circuit of few inputs, as numbers.
pub(super) fn range(aig: &Aig) -> BTreeSet<u64> {
    let mut simulator = Simulator::new(aig);
    let mut vectors = BTreeSet::new();
    for inputs in 0..1 << aig.inputs().len() {
        for (bit, &input) in aig.inputs().iter().enumerate() {
            simulator.set_all_lanes(input, inputs >> bit & 1 == 1);
        }
        simulator.evaluate();
        if simulator.allowed_lanes() != 0 {
            let bits = (0..).zip(&aig.outputs);
            vectors.insert(
                bits.map(|(i, &y)| u64::from(simulator.lane(y, 0)) << i)
                    .sum(),
            );
        }
    }
    vectors
}

pub(super) fn holds(clause: &[(usize, bool)], vector: u64) -> bool {
    clause
        .iter()
        .any(|&(output, value)| (vector >> output & 1 == 1) == value)
}

pub(super) fn buffer_clauses(aig: &Aig) -> Vec<OutputClause> {
    (0..aig.outputs.len())
        .flat_map(|output| [false, true].map(|value| OutputClause { output, value }))
        .collect()
}

#[test]
fn solutions_match_the_definition_and_are_prime() {
    for seed in 0..250 {
        let mut rng = Rng::with_seed(seed);
        let aig = random_circuit(&mut rng);
        let possible = range(&aig);
        let implied =
            |clause: &[(usize, bool)]| possible.iter().all(|&vector| holds(clause, vector));
        for engine in [Engine::Repair, Engine::Eg, Engine::EgPlus, Engine::Ds] {
            let mut problem = CircuitProblem::new(&aig);
            let mut found = Vec::new();
            let mut clauses = buffer_clauses(&aig);
            rng.shuffle(&mut clauses);
            for taken in clauses {
                let solution = problem.take_out(taken, engine, usize::MAX, &Budget::unlimited());
                assert!(solution.complete, "seed {seed}, {engine:?}");
                for clause in solution.clauses {
                    assert!(
                        implied(&clause) && !found.contains(&clause),
                        "seed {seed}, {engine:?}"
                    );
                    let without = |i: usize| [&clause[..i], &clause[i + 1..]].concat();
                    assert!(
                        !(0..clause.len()).any(|i| implied(&without(i))),
                        "seed {seed}, {engine:?}"
                    );
                    found.push(clause);
                }
                for vector in possible
                    .iter()
                    .filter(|&&y| holds(&[(taken.output, taken.value)], y))
                {
                    let wrong = vector ^ 1 << taken.output;
                    let allowed = found.iter().all(|clause| holds(clause, wrong));
                    assert_eq!(
                        allowed,
                        possible.contains(&wrong),
                        "seed {seed}, {engine:?}"
                    );
                }
            }
        }
    }
}

/// The second word of a queue after four cycles. The queue drops `lost`, and stores `code(data)`.
fn queue_word(width: usize, lost: u64, code: fn(&mut Aig, &[Edge]) -> Vec<Edge>) -> Aig {
    let mut aig = Aig::default();
    let write = aig.add_input();
    let data: Vec<Edge> = (0..width).map(|_| aig.add_input()).collect();
    let stored = code(&mut aig, &data);
    let is_lost = aig.all(
        (0..)
            .zip(&stored)
            .map(|(i, bit)| bit.equals(lost >> i & 1 == 1)),
    );
    let accept = aig.and(write, !is_lost);
    let latches: Vec<Edge> = (0..width + 2).map(|_| aig.add_latch(Some(false))).collect();
    let one = latches[width];
    let two = latches[width + 1];
    let at_second = aig.and(one, !two);
    let enable = aig.and(accept, at_second);
    let mut next: Vec<Edge> = (0..width)
        .map(|i| aig.mux(enable, stored[i], latches[i]))
        .collect();
    next.extend([aig.or(one, accept), aig.or(two, enable)]);
    next.into_iter()
        .enumerate()
        .for_each(|(latch, next)| aig.set_next(latch, next));
    let mut unroller = Unroller::from_init(&aig);
    unroller.aig.outputs = latches[..width]
        .iter()
        .map(|&bit| unroller.at(4, bit))
        .collect();
    unroller.aig
}

fn assert_one_hole(width: usize, ticks: u64, code: fn(&mut Aig, &[Edge]) -> Vec<Edge>) {
    let lost = 0x9e37_79b9_5a17_c3e9;
    let aig = queue_word(width, lost, code);
    let mut problem = CircuitProblem::new(&aig);
    let budget = Budget::new(ticks, &Stop::default());
    let mut found = Vec::new();
    for clause in buffer_clauses(&aig) {
        let solution = problem.take_out(clause, Engine::Repair, 4, &budget);
        assert!(solution.complete, "{clause:?}");
        found.extend(solution.clauses);
    }
    assert_eq!(
        found,
        [(0..width)
            .map(|i| (i, lost >> i & 1 == 0))
            .collect::<Vec<_>>()]
    );
}

#[test]
fn finds_the_one_value_that_a_word_lacks() {
    assert_one_hole(64, 1_000_000, |_, data| data.to_vec());
}

#[test]
fn finds_the_hole_behind_a_gray_code() {
    assert_one_hole(32, 5_000_000, |aig, data| {
        (0..data.len())
            .map(|i| aig.xor(data[i], *data.get(i + 1).unwrap_or(&Edge::FALSE)))
            .collect()
    });
}

#[test]
fn a_limit_leaves_the_solution_incomplete() {
    let aig = queue_word(16, 0xbeef, |_, data| data.to_vec());
    let clause = OutputClause {
        output: 0,
        value: false,
    };
    let take_out = |engine, max_clauses, ticks| {
        CircuitProblem::new(&aig).take_out(
            clause,
            engine,
            max_clauses,
            &Budget::new(ticks, &Stop::default()),
        )
    };
    assert!(take_out(Engine::Repair, 1, u64::MAX).complete);
    assert!(!take_out(Engine::Repair, 0, u64::MAX).complete);
    assert!(!take_out(Engine::Eg, 1, 100_000).complete);
}
