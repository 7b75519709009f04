//! The solver against truth tables.

use fastrand::Rng;

use super::*;
use crate::engine::aig::Simulator;

const INPUTS: usize = 8;

fn pick(rng: &mut Rng, edges: &[Edge]) -> Edge {
    edges[rng.usize(..edges.len())].negate_if(rng.bool())
}

/// The circuit, and its inputs and gates.
fn random_logic(rng: &mut Rng) -> (Aig, Vec<Edge>) {
    let mut aig = Aig::default();
    let mut edges: Vec<Edge> = (0..INPUTS).map(|_| aig.add_input()).collect();
    for _ in 0..120 {
        let [a, b, c] = [(); 3].map(|()| pick(rng, &edges));
        edges.push(aig.mux(a, b, c));
    }
    (aig, edges)
}

fn truth_table(aig: &Aig) -> Vec<Simulator<'_>> {
    let row = |values: usize| {
        let mut simulator = Simulator::new(aig);
        for (bit, &input) in aig.inputs().iter().enumerate() {
            simulator.set_all_lanes(input, values >> bit & 1 == 1);
        }
        simulator.evaluate();
        simulator
    };
    (0..1 << INPUTS).map(row).collect()
}

#[test]
fn answers_models_and_cores_stay_right_while_the_lookahead_grows() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (aig, edges) = random_logic(&mut rng);
        let table = truth_table(&aig);
        let mut solver = Justifier::widening(&aig, 1);
        for _ in 0..30 {
            let wanted = [(); 4].map(|()| pick(&mut rng, &edges));
            let clause = [(); 2].map(|()| pick(&mut rng, &edges[..INPUTS]));
            let satisfies = |row: &Simulator, wanted: &[Edge]| {
                wanted.iter().all(|&edge| row.lane(edge, 0))
                    && clause.iter().any(|&edge| row.lane(edge, 0))
            };
            let answer = solver.solve_with(&wanted, &clause, &Budget::unlimited());
            if answer == Answer::Sat {
                let is_true = |row: &Simulator, input| row.lane(input, 0) == solver.holds(input);
                let mut rows = table.iter();
                let model = rows.find(|row| aig.inputs().iter().all(|&it| is_true(row, it)));
                assert!(satisfies(model.unwrap(), &wanted), "seed {seed}");
            } else {
                assert_eq!(answer, Answer::Unsat);
                let mut core = wanted.to_vec();
                core.retain(|edge| solver.core().contains(edge));
                assert!(
                    !table.iter().any(|row| satisfies(row, &core)),
                    "seed {seed}"
                );
            }
        }
    }
}
