//! How the outputs of a combinational circuit react when inputs move away from one point.

use fastrand::Rng;

use crate::engine::aig::{Aig, Node, Simulator};

/// Of 64 random words. A guard that stops more is a filter, not a hole.
const MAX_SPOILT_LANES: u32 = 24;

pub struct Sensitivity<'a> {
    simulator: Simulator<'a>,
    point: &'a [bool],
    usual: Vec<u64>,
    deciding: Vec<usize>,
}

impl<'a> Sensitivity<'a> {
    pub fn new(aig: &'a Aig, point: &'a [bool]) -> Sensitivity<'a> {
        let mut sensitivity = Sensitivity {
            simulator: Simulator::new(aig),
            point,
            usual: vec![0; aig.outputs.len()],
            deciding: Vec::new(),
        };
        sensitivity.usual = sensitivity.changes([]);
        sensitivity.deciding = deciding_inputs(&sensitivity.simulator);
        sensitivity
    }

    /// For each input, the outputs that it flips.
    pub fn of_each_input(&mut self) -> Vec<Vec<usize>> {
        let mut effects = vec![Vec::new(); self.point.len()];
        for inputs in self.deciding.clone().chunks(64) {
            let changes = self.changes((0..).zip(inputs).map(|(lane, &input)| (input, 1 << lane)));
            for (lane, &input) in inputs.iter().enumerate() {
                let flipped = (0..changes.len()).filter(|&bit| changes[bit] >> lane & 1 == 1);
                effects[input] = flipped.collect();
            }
        }
        effects
    }

    /// Whether each output of `field` follows its input, for most random data.
    pub fn copies(&mut self, field: &[(usize, usize)], rng: &mut Rng) -> bool {
        let flips: Vec<(usize, u64)> = field
            .iter()
            .map(|&(_, input)| (input, rng.u64(..)))
            .collect();
        let changes = self.changes(flips.iter().copied());
        let spoilt = field
            .iter()
            .zip(flips)
            .fold(0, |lanes, (&(bit, _), (_, flips))| {
                lanes | changes[bit] ^ flips
            });
        spoilt.count_ones() <= MAX_SPOILT_LANES
    }

    /// For each output, the lanes in which it changes when the given inputs are flipped in the given lanes.
    fn changes(&mut self, flips: impl IntoIterator<Item = (usize, u64)>) -> Vec<u64> {
        let (aig, simulator) = (self.simulator.aig(), &mut self.simulator);
        aig.inputs()
            .iter()
            .zip(self.point)
            .for_each(|(&input, &value)| simulator.set_all_lanes(input, value));
        for (input, lanes) in flips {
            simulator.set(
                aig.inputs()[input],
                simulator.value(aig.inputs()[input]) ^ lanes,
            );
        }
        simulator.evaluate();
        aig.outputs
            .iter()
            .zip(&self.usual)
            .map(|(&output, usual)| simulator.value(output) ^ usual)
            .collect()
    }
}

/// Inputs whose values fix all outputs, so that no other can flip one. Of a memory, they are only a few words.
fn deciding_inputs(simulator: &Simulator) -> Vec<usize> {
    let aig = simulator.aig();
    let mut is_seen = vec![false; aig.nodes().len()];
    let mut inputs = Vec::new();
    let mut pending = aig.outputs.clone();
    while let Some(edge) = pending.pop() {
        if std::mem::replace(&mut is_seen[edge.node()], true) {
            continue;
        }
        match aig.node(edge) {
            Node::Input(input) => inputs.push(input as usize),
            Node::And(a, b) => match [a, b].into_iter().find(|&it| !simulator.lane(it, 0)) {
                Some(zero) => pending.push(zero),
                None => pending.extend([a, b]),
            },
            Node::False | Node::Latch(_) => {}
        }
    }
    inputs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_input_that_flips_an_output_is_left_out() {
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            let mut aig = Aig::default();
            let mut edges = Vec::from_iter((0..8).map(|_| aig.add_input()));
            for _ in 0..40 {
                let [a, b] =
                    [(); 2].map(|()| edges[rng.usize(..edges.len())].negate_if(rng.bool()));
                edges.push(aig.and(a, b));
            }
            aig.outputs = edges.split_off(edges.len() - 6);
            let point = Vec::from_iter((0..8).map(|_| rng.bool()));
            let mut sensitivity = Sensitivity::new(&aig, &point);
            for (input, effect) in sensitivity.of_each_input().into_iter().enumerate() {
                let changes = sensitivity.changes([(input, 1)]);
                let flipped = Vec::from_iter((0..changes.len()).filter(|&bit| changes[bit] != 0));
                assert_eq!(effect, flipped, "seed {seed}");
            }
        }
    }
}
