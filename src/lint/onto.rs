//! Quick proofs that a window can give its word every value. Most can, and PQE is then spared.
//!
//! A proof is a rule that works out the inputs from the wanted value. The rule is only guessed, and
//! a solver then confirms that it never misses.

use fastrand::Rng;

use super::data_word::{Load, Window};
use crate::engine::aig::{Aig, Copier, Edge, Encoder, Justifier, Node, Simulator};
use crate::engine::sat::{Answer, Budget};

/// Enough that an input matches the wrong bit by chance in no word that fits a design.
const SAMPLES: u32 = 24;

/// What must hold besides the word's value.
#[derive(Clone, Copy)]
pub enum Setting<'a> {
    /// For all values of these inputs, such as the address of a memory's word.
    ForAll(&'a [Edge]),
    /// While this is true, such as a flag.
    While(Edge),
}

/// An input's value: a constant, or one of the wanted bits or its negation.
#[derive(Clone, Copy)]
struct Choice {
    follows: Option<usize>,
    is_inverted: bool,
}

/// Whether the field of `load` is shown to take every value.
pub fn is_onto(window: &Window, load: &Load, budget: &Budget) -> bool {
    let wanted = field_outputs(window, load);
    if load.is_copy {
        never_misses(
            &window.aig,
            &wanted,
            Edge::TRUE,
            &copying(window, load),
            budget,
        )
    } else {
        is_one_to_one(window, load, &wanted, budget)
    }
}

/// The same in a setting. `None` if most values are out of reach there, so that no gap is small.
pub fn is_onto_in(window: &Window, load: &Load, setting: Setting, budget: &Budget) -> Option<bool> {
    let aig = &window.aig;
    let mut wanted = field_outputs(window, load);
    let mut condition = Edge::TRUE;
    match setting {
        Setting::ForAll(inputs) => wanted.extend(inputs),
        Setting::While(edge) => condition = edge,
    }
    let samples = Samples::draw(window, load, &wanted, condition, budget);
    if samples.impossible > SAMPLES / 2 {
        return None;
    }
    let choices = samples.explain_all(copying(window, load));
    Some(samples.impossible == 0 && never_misses(aig, &wanted, condition, &choices, budget))
}

/// Guesses a rule that makes the window's one output true with any value of the companions, as `witness` does with one.
/// Gives a circuit whose inputs are that value, and its edge which says that the rule fails there.
pub fn misses_of_companions(window: &Window, witness: Vec<Edge>, budget: &Budget) -> (Aig, Edge) {
    let load = &Load {
        field: Vec::new(),
        data_inputs: Vec::new(),
        witness,
        is_copy: true,
    };
    let (wanted, condition) = (&window.companions, window.aig.outputs[0]);
    let samples = Samples::draw(window, load, wanted, condition, budget);
    let choices = samples.explain_all(copying(window, load));
    misses(&window.aig, wanted, condition, &choices)
}

/// For each bit of the field, whether the load makes it a copy of an input that no other bit reads.
/// While the other bits are as in the witness, these take any value. So each gap has an edge along one of the others.
pub fn plain_copies(window: &Window, load: &Load) -> Vec<bool> {
    if !load.is_copy {
        return vec![false; load.field.len()];
    }
    let mut aig = Aig::default();
    let images = with_free_data(load, &mut aig);
    let roots = [&field_outputs(window, load)[..], &window.companions].concat();
    let given = copy(&window.aig, &mut aig, images.iter().copied(), &roots);
    let readers = readers_of_each_node(&aig, &given);
    let is_plain = |(at, &input): (usize, &usize)| readers[images[input].node()] == ReadBy::One(at);
    load.data_inputs.iter().enumerate().map(is_plain).collect()
}

/// The roots that depend on a node.
#[derive(Clone, Copy, PartialEq)]
enum ReadBy {
    None,
    One(usize),
    Several,
}

impl ReadBy {
    fn add(&mut self, other: ReadBy) {
        if *self == ReadBy::None {
            *self = other;
        } else if other != ReadBy::None && other != *self {
            *self = ReadBy::Several;
        }
    }
}

fn readers_of_each_node(aig: &Aig, roots: &[Edge]) -> Vec<ReadBy> {
    let mut readers = vec![ReadBy::None; aig.nodes().len()];
    for (at, root) in roots.iter().enumerate() {
        readers[root.node()].add(ReadBy::One(at));
    }
    for (gate, &node) in aig.nodes().iter().enumerate().rev() {
        if let Node::And(a, b) = node {
            let of_gate = readers[gate];
            readers[a.node()].add(of_gate);
            readers[b.node()].add(of_gate);
        }
    }
    readers
}

/// The inputs of the load's witness, with new inputs of `aig` for the data.
fn with_free_data(load: &Load, aig: &mut Aig) -> Vec<Edge> {
    let witness = load.witness.iter();
    let mut images = Vec::from_iter(witness.map(|leaf| Edge::constant(!leaf.is_negated())));
    for &input in &load.data_inputs {
        images[input] = aig.add_input();
    }
    images
}

fn field_outputs(window: &Window, load: &Load) -> Vec<Edge> {
    let bits = load.field.iter();
    bits.map(|&(bit, _)| window.aig.outputs[bit]).collect()
}

fn at_witness<'a>(window: &'a Window, load: &Load) -> Simulator<'a> {
    let mut simulator = Simulator::new(&window.aig);
    for (&input, leaf) in window.aig.inputs().iter().zip(&load.witness) {
        simulator.set_all_lanes(input, !leaf.is_negated());
    }
    simulator.evaluate();
    simulator
}

/// The inputs of the load's witness, with the data taken from the wanted value.
fn copying(window: &Window, load: &Load) -> Vec<Choice> {
    let constant = |leaf: &Edge| Choice {
        follows: None,
        is_inverted: !leaf.is_negated(),
    };
    let mut choices: Vec<Choice> = load.witness.iter().map(constant).collect();
    let simulator = at_witness(window, load);
    for (at, (&(bit, _), &input)) in load.field.iter().zip(&load.data_inputs).enumerate() {
        choices[input] = Choice {
            follows: Some(at),
            is_inverted: load.witness[input].is_negated()
                == simulator.lane(window.aig.outputs[bit], 0),
        };
    }
    choices
}

fn never_misses(
    circuit: &Aig,
    wanted: &[Edge],
    condition: Edge,
    choices: &[Choice],
    budget: &Budget,
) -> bool {
    let (aig, misses) = misses(circuit, wanted, condition, choices);
    is_impossible(&aig, misses, budget)
}

/// A circuit whose inputs are a value of `wanted`, and its edge which says that `choices` miss that value.
fn misses(circuit: &Aig, wanted: &[Edge], condition: Edge, choices: &[Choice]) -> (Aig, Edge) {
    let mut aig = Aig::default();
    let value: Vec<Edge> = wanted.iter().map(|_| aig.add_input()).collect();
    let image = |choice: &Choice| {
        let followed = choice.follows.map_or(Edge::FALSE, |at| value[at]);
        followed.negate_if(choice.is_inverted)
    };
    let roots = [wanted, &[condition]].concat();
    let given = copy(circuit, &mut aig, choices.iter().map(image), &roots);
    let hits = aig.equal(&given, &[&value[..], &[Edge::TRUE]].concat());
    (aig, !hits)
}

/// As many data bits as field bits, and no two values of them give the same.
fn is_one_to_one(window: &Window, load: &Load, wanted: &[Edge], budget: &Budget) -> bool {
    let mut data_inputs = load.data_inputs.clone();
    data_inputs.sort_unstable();
    data_inputs.dedup();
    if data_inputs.len() != wanted.len() {
        return false;
    }
    let mut aig = Aig::default();
    let [(data, word), (other_data, other_word)] = [(); 2].map(|()| {
        let images = with_free_data(load, &mut aig);
        let word = copy(&window.aig, &mut aig, images.iter().copied(), wanted);
        (images, word)
    });
    let is_same_data = aig.equal(&data, &other_data);
    let is_same_word = aig.equal(&word, &other_word);
    let collides = aig.and(is_same_word, !is_same_data);
    is_impossible(&aig, collides, budget)
}

fn copy(from: &Aig, to: &mut Aig, inputs: impl Iterator<Item = Edge>, roots: &[Edge]) -> Vec<Edge> {
    let mut copier = Copier::default();
    for (&input, image) in from.inputs().iter().zip(inputs) {
        copier.substitute(input, image);
    }
    let copy = |&root: &Edge| copier.copy(from, to, root, |_, leaf| leaf);
    roots.iter().map(copy).collect()
}

fn is_impossible(aig: &Aig, edge: Edge, budget: &Budget) -> bool {
    edge == Edge::FALSE || Encoder::default().solve(aig, &[edge], budget) == Answer::Unsat
}

/// Random values, and what a solver made of the inputs for each. A bit of a word is one sample.
struct Samples {
    wanted: Vec<u32>,
    ones: Vec<u32>,
    zeros: Vec<u32>,
    impossible: u32,
}

impl Samples {
    fn draw(
        window: &Window,
        load: &Load,
        wanted: &[Edge],
        condition: Edge,
        budget: &Budget,
    ) -> Samples {
        let inputs = window.aig.inputs();
        let mut rng = Rng::with_seed(0);
        let mut samples = Samples {
            wanted: wanted.iter().map(|_| rng.u32(..)).collect(),
            ones: vec![0; inputs.len()],
            zeros: vec![0; inputs.len()],
            impossible: 0,
        };
        let mut solver = Justifier::new(&window.aig, 0);
        let witness = at_witness(window, load);
        solver.stay_near(|edge| witness.lane(edge, 0));
        for sample in 0..SAMPLES {
            let bits = wanted.iter().zip(&samples.wanted);
            let bits = bits.map(|(edge, values)| edge.equals(values >> sample & 1 == 1));
            match solver.solve(&Vec::from_iter(bits.chain([condition])), budget) {
                Answer::Sat => {
                    for (at, &input) in inputs.iter().enumerate() {
                        samples.ones[at] |= u32::from(solver.holds(input)) << sample;
                        samples.zeros[at] |= u32::from(solver.holds(!input)) << sample;
                    }
                }
                Answer::Unsat => samples.impossible += 1,
                Answer::Unknown => break,
            }
        }
        samples
    }

    fn explain_all(&self, mut likeliest: Vec<Choice>) -> Vec<Choice> {
        for (input, choice) in likeliest.iter_mut().enumerate() {
            *choice = self.explain(input, *choice).unwrap_or(*choice);
        }
        likeliest
    }

    /// The simplest choice that gives an input its value in every sample, `likeliest` first.
    fn explain(&self, input: usize, likeliest: Choice) -> Option<Choice> {
        let followed = [None].into_iter().chain((0..self.wanted.len()).map(Some));
        let others = followed.flat_map(|follows| {
            [false, true].map(|is_inverted| Choice {
                follows,
                is_inverted,
            })
        });
        [likeliest].into_iter().chain(others).find(|choice| {
            let plain = choice.follows.map_or(0, |at| self.wanted[at]);
            let values = if choice.is_inverted { !plain } else { plain };
            self.ones[input] & !values == 0 && self.zeros[input] & values == 0
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const WIDTH: usize = 4;

    /// A word that takes its data under a random guard, through a few random gates.
    fn random_window(seed: u64) -> (Window, Load) {
        let mut rng = Rng::with_seed(seed);
        let mut aig = Aig::default();
        let inputs: Vec<Edge> = (0..WIDTH + 3).map(|_| aig.add_input()).collect();
        let pick = |rng: &mut Rng| inputs[rng.usize(..inputs.len())].negate_if(rng.bool());
        let blocks = aig.all((0..rng.usize(1..5)).map(|_| pick(&mut rng)));
        for &data in &inputs[..WIDTH] {
            let other = pick(&mut rng);
            let bit = match rng.u8(..10) {
                0 => aig.xor(data, other),
                1 => aig.or(data, other),
                _ => data.negate_if(rng.bool()),
            };
            let bit = aig.and(bit, !blocks);
            aig.outputs.push(bit);
        }
        let load = Load {
            field: inputs[..WIDTH].iter().copied().enumerate().collect(),
            data_inputs: (0..WIDTH).collect(),
            witness: inputs
                .iter()
                .map(|input| input.equals(rng.bool()))
                .collect(),
            is_copy: rng.bool(),
        };
        let window = Window {
            companions: vec![pick(&mut rng)],
            leaves: inputs,
            aig,
        };
        (window, load)
    }

    /// How many different values the edges take together, by trying all inputs.
    fn count_values(aig: &Aig, edges: &[Edge], condition: Edge) -> usize {
        let mut simulator = Simulator::new(aig);
        let mut values = BTreeSet::new();
        for row in 0..1 << aig.inputs().len() {
            for (bit, &input) in aig.inputs().iter().enumerate() {
                simulator.set_all_lanes(input, row >> bit & 1 == 1);
            }
            simulator.evaluate();
            if simulator.lane(condition, 0) {
                values.insert(Vec::from_iter(
                    edges.iter().map(|&edge| simulator.lane(edge, 0)),
                ));
            }
        }
        values.len()
    }

    #[test]
    fn what_is_proved_matches_the_truth_table() {
        let budget = Budget::unlimited();
        let mut proofs = [0; 3];
        for seed in 0..1000 {
            let (window, load) = random_window(seed);
            let aig = &window.aig;
            let companion = window.companions[0];
            if is_onto(&window, &load, &budget) {
                assert_eq!(count_values(aig, &aig.outputs, Edge::TRUE), 1 << WIDTH);
                proofs[0] += 1;
            }
            if is_onto_in(&window, &load, Setting::While(companion), &budget) == Some(true) {
                assert_eq!(count_values(aig, &aig.outputs, companion), 1 << WIDTH);
                proofs[1] += 1;
            }
            if is_onto_in(&window, &load, Setting::ForAll(&[companion]), &budget) == Some(true) {
                let both = [&aig.outputs[..], &[companion]].concat();
                assert_eq!(count_values(aig, &both, Edge::TRUE), 2 << WIDTH);
                proofs[2] += 1;
            }
        }
        assert!(proofs.iter().all(|&count| count > 20), "{proofs:?}");
    }
}
