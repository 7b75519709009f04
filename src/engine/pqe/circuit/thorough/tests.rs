use std::collections::BTreeSet;

use fastrand::Rng;

use super::super::tests::{buffer_clauses, holds, random_circuit, range};
use super::super::{CircuitProblem, CircuitSolution, OutputClause};
use super::*;
use crate::engine::aig::Aig;
use crate::engine::generate::combinational::unroll;
use crate::engine::pqe::Engine;
use crate::engine::prove;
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

#[test]
fn solutions_for_unrollings_match_the_definition() {
    for seed in 0..60 {
        let sequential = prove::tests::random_circuit(seed);
        let state = Vec::from_iter(sequential.latches().iter().map(|latch| (latch.state, 3)));
        let aig = unroll(&sequential, 3, &state).unwrap();
        if aig.inputs().len() <= 12 {
            assert_matches_the_definition(&aig, &mut Rng::with_seed(seed), seed);
        }
    }
}

/// A register takes a scrambled word on request, and a flag says whether that was in the last cycle.
/// The flag falls only if the same word comes earlier, and no simple inverse gives that word.
#[test]
fn a_word_is_moved_to_another_cycle_whatever_it_is() {
    let mut aig = Aig::default();
    let request = aig.add_input();
    let mut word: Vec<Edge> = (0..16).map(|_| aig.add_input()).collect();
    for step in 0..64 {
        let both = aig.and(word[(step + 3) % 16], !word[(step + 10) % 16]);
        let mixed = aig.xor(both, word[(step + 15) % 16]);
        word[step % 16] = aig.xor(word[step % 16], mixed);
    }
    aig.add_latch(Some(false));
    aig.set_next(0, request);
    for (at, &bit) in word.iter().enumerate() {
        let held = aig.add_latch(Some(false));
        let next = aig.mux(request, bit, held);
        aig.set_next(at + 1, next);
    }
    let state = Vec::from_iter(aig.latches().iter().map(|latch| (latch.state, 2)));
    let mut problem = CircuitProblem::new(&unroll(&aig, 2, &state).unwrap());
    let clause = OutputClause {
        output: 0,
        value: true,
    };
    let mut solution = CircuitSolution::default();
    let budget = Budget::new(20_000_000, &Stop::default());
    let finished = problem.search_thoroughly(clause, 1, &budget, &mut solution);
    assert!(finished.is_some() && solution.clauses.is_empty());
    assert!(solution.plugs <= 4, "{} plugs", solution.plugs);
}
