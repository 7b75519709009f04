//! What a module's surroundings are trusted to do with its inputs, while a fault is sought.
//!
//! Random inputs break such a promise at once. So the search gets a circuit that cannot break it: each input is
//! a constant, or a register that takes a new value only when it may.

use super::formula::{Formula, edge};
use crate::engine::aig::{Aig, Copier, Edge, Simulator, Trace};
use crate::netlist::map::Probe;

#[derive(Default)]
pub struct Environment {
    /// Inputs that always have this value.
    pub at_rest: Vec<(Probe, bool)>,
    /// Inputs that keep their value into the next cycle whenever the condition holds.
    pub held: Vec<(Vec<Probe>, Formula)>,
}

/// A circuit in its environment. Its first latches are the circuit's own.
pub struct Driven {
    pub aig: Aig,
    own_latches: usize,
    /// What stands for each input of the circuit.
    ports: Vec<Edge>,
}

impl Environment {
    /// That no input has broken its promise so far.
    pub fn is_kept(&self) -> Formula {
        let mut breaches = Vec::new();
        for &(bit, value) in &self.at_rest {
            breaches.push(Formula::Bit(bit, !value));
        }
        for (bits, condition) in &self.held {
            let had_to_stay = Formula::Before(Box::new(condition.clone()));
            breaches.push(Formula::All(vec![had_to_stay, Formula::changed(bits)]));
        }
        Formula::Ever(Box::new(Formula::Any(breaches))).negated()
    }

    pub fn drive(&self, circuit: &Aig) -> Driven {
        let mut aig = Aig::default();
        let mut copier = Copier::default();
        for latch in circuit.latches() {
            copier.substitute(latch.state, aig.add_latch(latch.init));
        }
        for &(bit, value) in &self.at_rest {
            if circuit.input_index(edge(circuit, bit)).is_some() {
                copier.substitute(edge(circuit, bit), Edge::constant(value));
            }
        }
        let mut copy = |aig: &mut Aig, root: Edge| copier.copy(circuit, aig, root, free_register);
        let mut copy_all = |aig: &mut Aig, roots: &[Edge]| -> Vec<Edge> {
            roots.iter().map(|&root| copy(aig, root)).collect()
        };
        let ports = copy_all(&mut aig, circuit.inputs());
        aig.outputs = copy_all(&mut aig, &circuit.outputs);
        aig.constraints = copy_all(&mut aig, &circuit.constraints);
        for (at, latch) in circuit.latches().iter().enumerate() {
            let next = copy(&mut aig, latch.next);
            aig.set_next(at, next);
        }
        let own_latches = circuit.latches().len();
        for (bits, condition) in &self.held {
            let must_stay = condition.build(&mut aig);
            for &bit in bits {
                let register = aig.latch_index(edge(&aig, bit));
                if let Some(at) = register.filter(|&at| at >= own_latches) {
                    let latch = aig.latches()[at];
                    let next = aig.mux(must_stay, latch.state, latch.next);
                    aig.set_next(at, next);
                }
            }
        }
        Driven {
            aig,
            own_latches,
            ports,
        }
    }
}

/// A register that starts as anything and takes anything.
fn free_register(aig: &mut Aig, _: Edge) -> Edge {
    let register = aig.add_latch(None);
    let input = aig.add_input();
    aig.set_next(aig.latches().len() - 1, input);
    register
}

impl Driven {
    /// For each goal, that it will be true in the next cycle. A goal that compares a word with its last value then
    /// needs no copy of the word, of which a proof would have to speak bit by bit.
    pub fn a_cycle_early(&mut self, goals: &[Edge]) -> Vec<Edge> {
        let now = self.aig.clone();
        let mut copier = Copier::default();
        for latch in now.latches() {
            copier.substitute(latch.state, latch.next);
        }
        let mut next = |aig: &mut Aig, root: Edge| copier.copy(&now, aig, root, |_, leaf| leaf);
        let aig = &mut self.aig;
        let constraints = Vec::from_iter(now.constraints.iter().map(|&root| next(aig, root)));
        let is_allowed = aig.all(constraints);
        let early = |&goal: &Edge| {
            let goal = next(aig, goal);
            aig.and(goal, is_allowed)
        };
        goals.iter().map(early).collect()
    }

    /// The run of the circuit itself, with the cycle that follows.
    pub fn run_of_circuit(&self, mut trace: Trace) -> Trace {
        trace.inputs.push(vec![false; self.aig.inputs().len()]);
        let mut inputs = Vec::new();
        Simulator::new(&self.aig).replay(&trace, |cycle| {
            inputs.push(self.ports.iter().map(|&port| cycle.lane(port, 0)).collect());
        });
        trace.start.truncate(self.own_latches);
        Trace {
            start: trace.start,
            inputs,
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::prove::tests::{distance, random_circuit};
    use crate::engine::prove::{self, Verdict};
    use crate::engine::sat::Stop;

    /// Makes each input of `circuit` a probe, and has it rest, wait for one of the first outputs, or be free.
    fn random_environment(circuit: &mut Aig, rng: &mut Rng) -> Environment {
        let mut environment = Environment::default();
        for input in circuit.inputs().to_vec() {
            let probe = Probe(circuit.outputs.len() as u32);
            circuit.outputs.push(input);
            let condition = Formula::Bit(Probe(rng.u32(..4)), rng.bool());
            match rng.u8(..4) {
                0 => environment.at_rest.push((probe, rng.bool())),
                1 | 2 => environment.held.push((vec![probe], condition)),
                _ => {}
            }
        }
        environment
    }

    #[test]
    fn a_driven_circuit_has_just_the_runs_that_keep_the_promises() {
        let mut refuted = 0;
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            let mut circuit = random_circuit(seed);
            let environment = random_environment(&mut circuit, &mut rng);
            let fault = Formula::All(vec![
                Formula::Before(Box::new(Formula::Bit(Probe(4), false))),
                Formula::changed(&[Probe(5), Probe(6)]),
            ]);
            let mut driven = environment.drive(&circuit);
            let goal = fault.build(&mut driven.aig);
            let goals = driven.a_cycle_early(&[goal]);
            let options = prove::Options::default();
            let verdict = prove::decide(&driven.aig, &goals, &options, &Stop::default()).remove(0);

            let goal = Formula::All(vec![fault, environment.is_kept()]).build(&mut circuit);
            let Verdict::Refuted(trace) = verdict else {
                assert_ne!(verdict, Verdict::Undecided, "seed {seed}");
                assert_eq!(distance(&circuit, goal), None, "seed {seed}");
                continue;
            };
            let mut run = driven.run_of_circuit(trace);
            run.start.resize(circuit.latches().len(), false);
            let mut is_shown = false;
            Simulator::new(&circuit).replay(&run, |cycle| {
                assert_ne!(cycle.allowed_lanes(), 0, "seed {seed}");
                is_shown = cycle.lane(goal, 0);
            });
            assert!(is_shown, "seed {seed}");
            refuted += 1;
        }
        assert!((20..180).contains(&refuted), "{refuted}");
    }
}
