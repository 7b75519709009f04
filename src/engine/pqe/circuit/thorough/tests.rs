use std::collections::BTreeSet;

use fastrand::Rng;

use super::super::tests::{buffer_clauses, holds, random_circuit, range};
use super::super::{CircuitProblem, CircuitSolution, OutputClause};
use super::*;
use crate::engine::aig::Aig;
use crate::engine::pqe::Engine;
use crate::engine::sat::Stop;

/// Ten inputs, and logic deep enough to need patches.
fn larger_circuit(rng: &mut Rng) -> Aig {
    let mut aig = Aig::default();
    let mut edges: Vec<Edge> = (0..10).map(|_| aig.add_input()).collect();
    let pick =
        |rng: &mut Rng, edges: &[Edge]| edges[rng.usize(..edges.len())].negate_if(rng.bool());
    for _ in 0..30 {
        let [a, b, c] = [(); 3].map(|()| pick(rng, &edges));
        edges.push(match rng.u8(..3) {
            0 => aig.and(a, b),
            1 => aig.xor(a, b),
            _ => aig.mux(a, b, c),
        });
    }
    aig.outputs = (0..8).map(|_| pick(rng, &edges[20..])).collect();
    if rng.bool() {
        let [a, b] = [(); 2].map(|()| pick(rng, &edges));
        aig.constraints = vec![aig.or(a, b)];
    }
    aig
}

/// Takes out each clause in turn, the thorough search taking over after some ticks of the quick one.
fn assert_matches_the_definition(aig: &Aig, rng: &mut Rng, seed: u64) {
    let possible: BTreeSet<u64> = range(aig);
    let implied = |clause: &[(usize, bool)]| possible.iter().all(|&vector| holds(clause, vector));
    let mut problem = CircuitProblem::new(aig);
    let mut found: Vec<Property> = Vec::new();
    let mut clauses = buffer_clauses(aig);
    rng.shuffle(&mut clauses);
    for taken in clauses {
        let mut solution = CircuitSolution::default();
        let brief = Budget::new(rng.u64(..2) * 1_000, &Stop::default());
        problem.search(taken, Engine::Repair, usize::MAX, &brief, &mut solution);
        let finished =
            problem.search_thoroughly(taken, usize::MAX, &Budget::unlimited(), &mut solution);
        assert!(finished.is_some(), "seed {seed}");
        for clause in solution.clauses {
            assert!(implied(&clause) && !found.contains(&clause), "seed {seed}");
            found.push(clause);
        }
        for &vector in &possible {
            if holds(&[(taken.output, taken.value)], vector) {
                let wrong = vector ^ 1 << taken.output;
                let allowed = found.iter().all(|clause| holds(clause, wrong));
                assert_eq!(allowed, possible.contains(&wrong), "seed {seed}");
            }
        }
    }
}

#[test]
fn solutions_match_the_definition() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let aig = if seed < 100 {
            random_circuit(&mut rng)
        } else {
            larger_circuit(&mut rng)
        };
        assert_matches_the_definition(&aig, &mut rng, seed);
    }
}

#[test]
fn a_sweep_merges_equal_gates_and_no_others() {
    let mut aig = Aig::default();
    let inputs: Vec<Edge> = (0..40).map(|_| aig.add_input()).collect();
    // No random input makes these true.
    let pattern: Vec<Edge> = inputs
        .iter()
        .enumerate()
        .map(|(at, input)| input.equals(at % 3 == 0))
        .collect();
    let forward = aig.all(pattern.iter().copied());
    let backward = aig.all(pattern.iter().rev().copied());
    let shorter = aig.all(pattern[1..].iter().copied());
    let never = aig.and(forward, !shorter);
    aig.outputs = vec![forward, !backward, shorter, never];
    let swept = sweep(&aig, &Budget::unlimited()).outputs;
    assert_eq!(swept[1], !swept[0]);
    assert_eq!(swept[3], Edge::FALSE);
    assert!(swept[0].node() != 0 && swept[2].node() != 0 && swept[0].node() != swept[2].node());
}

/// A mode bit chooses which of two banks each output shows. An output is the OR of its three sources,
/// so after the mode has changed, no single input puts it right.
#[test]
fn independent_side_effects_need_few_plugs() {
    let mut aig = Aig::default();
    let mode = aig.add_input();
    aig.outputs.push(mode);
    for _ in 0..24 {
        let [first, second] = [(); 2].map(|()| {
            let sources = [(); 3].map(|()| aig.add_input());
            aig.any(sources)
        });
        let shown = aig.mux(mode, first, second);
        aig.outputs.push(shown);
    }
    let clause = OutputClause {
        output: 0,
        value: true,
    };
    let mut solution = CircuitSolution::default();
    let budget = Budget::new(20_000_000, &Stop::default());
    let finished = CircuitProblem::new(&aig).search_thoroughly(clause, 1, &budget, &mut solution);
    assert!(finished.is_some() && solution.clauses.is_empty());
    assert!(solution.plugs <= 8, "{} plugs", solution.plugs);
}
