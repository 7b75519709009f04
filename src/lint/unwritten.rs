//! The addresses at which no write reaches a memory's word.
//!
//! A rule that writes to any given address is guessed, and a solver is asked about each address that it misses.

use super::data_word::Window;
use super::onto::misses_of_companions;
use super::words::Pattern;
use crate::engine::aig::{Aig, Copier, Edge, Encoder, Justifier};
use crate::engine::sat::{Answer, Budget};

/// Each has its own port, or its own way to form an address.
const MAX_RULES: usize = 4;

/// The output of `window` says that a word changes, and its companions are that word's address.
/// Gives the values of address bits with which it never does. `None` if the effort ran out first.
pub fn gaps(window: &Window, budget: &Budget) -> Option<Vec<Pattern>> {
    let changes = window.aig.outputs[0];
    let mut writes = Justifier::new(&window.aig, window.aig.nodes().len());
    let mut open = Open::new(window.companions.len());
    let mut gaps = Vec::new();
    let mut rules = 0;
    while let Some(address) = open.any(budget)? {
        let edge = |&(bit, value): &(usize, bool)| window.companions[bit].equals(value);
        let wanted = Vec::from_iter(address.0.iter().map(edge).chain([changes]));
        match writes.solve(&wanted, budget) {
            Answer::Unknown => return None,
            Answer::Sat => {
                open.remove(&address);
                if rules < MAX_RULES {
                    rules += 1;
                    let leaves = window.leaves.iter().zip(window.aig.inputs());
                    let witness = leaves.map(|(leaf, &input)| leaf.equals(writes.holds(input)));
                    let (rule, misses) = misses_of_companions(window, witness.collect(), budget);
                    open.keep_only(&rule, misses);
                }
            }
            Answer::Unsat => {
                let mut gap = address.clone();
                gap.0.retain(|bit| writes.core().contains(&edge(bit)));
                open.remove(&gap);
                // Else no word has such an address.
                if writes.core().contains(&changes) {
                    gaps.push(gap);
                }
            }
        }
    }
    Some(gaps)
}

/// The addresses of which it is not yet known whether they can be written.
struct Open {
    /// Its inputs are the address.
    aig: Aig,
    encoder: Encoder,
}

impl Open {
    fn new(width: usize) -> Open {
        let mut aig = Aig::default();
        for _ in 0..width {
            aig.add_input();
        }
        let encoder = Encoder::default();
        Open { aig, encoder }
    }

    /// `None` if the effort ran out.
    fn any(&mut self, budget: &Budget) -> Option<Option<Pattern>> {
        let answer = self.encoder.solve(&self.aig, &[], budget);
        let is_set = |&input: &Edge| self.encoder.value(input) == Some(true);
        match answer {
            Answer::Sat => {
                let bits = self.aig.inputs().iter().map(is_set);
                Some(Some(Pattern(bits.enumerate().collect())))
            }
            Answer::Unsat => Some(None),
            Answer::Unknown => None,
        }
    }

    fn remove(&mut self, addresses: &Pattern) {
        let differs = |&(bit, value): &(usize, bool)| self.aig.inputs()[bit].equals(!value);
        let clause = Vec::from_iter(addresses.0.iter().map(differs));
        self.encoder.add_clause(&self.aig, &clause);
    }

    /// The inputs of `circuit` are the address too.
    fn keep_only(&mut self, circuit: &Aig, condition: Edge) {
        let mut copier = Copier::default();
        for (&theirs, &ours) in circuit.inputs().iter().zip(self.aig.inputs()) {
            copier.substitute(theirs, ours);
        }
        let condition = copier.copy(circuit, &mut self.aig, condition, |_, leaf| leaf);
        self.encoder.add_clause(&self.aig, &[condition]);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::aig::Simulator;

    const WIDTH: usize = 3;
    const INPUTS: usize = 2 * WIDTH + 2;

    /// One or two ports, each with a random guard and some address bits taken from the wrong place.
    fn random_window(seed: u64) -> Window {
        let mut rng = Rng::with_seed(seed);
        let mut aig = Aig::default();
        let inputs = Vec::from_iter((0..INPUTS).map(|_| aig.add_input()));
        let (address, others) = inputs.split_at(WIDTH);
        let pick = |rng: &mut Rng| others[rng.usize(..others.len())].negate_if(rng.bool());
        let mut ports = Vec::new();
        for _ in 0..rng.usize(1..3) {
            let mut target = others[..WIDTH].to_vec();
            if rng.bool() {
                target[rng.usize(..WIDTH)] = pick(&mut rng);
            }
            let blocks = aig.all((0..rng.usize(1..4)).map(|_| pick(&mut rng)));
            let is_addressed = aig.equal(&target, address);
            ports.push(aig.and(is_addressed, !blocks));
        }
        aig.outputs = vec![aig.any(ports)];
        Window {
            companions: address.to_vec(),
            leaves: inputs,
            aig,
        }
    }

    #[test]
    fn the_gaps_are_those_of_the_truth_table() {
        let mut with_gaps = 0;
        for seed in 0..300 {
            let window = random_window(seed);
            let mut is_written = [false; 1 << WIDTH];
            let mut simulator = Simulator::new(&window.aig);
            for row in 0..1 << INPUTS {
                for (bit, &input) in window.aig.inputs().iter().enumerate() {
                    simulator.set_all_lanes(input, row >> bit & 1 == 1);
                }
                simulator.evaluate();
                is_written[row % (1 << WIDTH)] |= simulator.lane(window.aig.outputs[0], 0);
            }
            let gaps = gaps(&window, &Budget::unlimited()).unwrap();
            for (address, is_written) in (0..).zip(is_written) {
                let is_in_a_gap = gaps.iter().any(|gap| gap.matches(address));
                assert_eq!(is_in_a_gap, !is_written, "seed {seed}");
            }
            with_gaps += usize::from(!gaps.is_empty());
        }
        assert!((50..250).contains(&with_gaps), "{with_gaps}");
    }
}
