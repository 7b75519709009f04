//! Repairs that move data from one cycle to another.
//!
//! In an unrolling, a state bit often changes only if a request comes at another time. The request's address
//! and data must then come along, whatever they are. One example cannot tell such a copy from a constant,
//! but its variations can: each flips a port in one cycle, or in all.

use std::collections::BTreeMap;

use super::super::effects::Effects;
use super::super::repair::{Example, Repair, Setting};
use super::lanes::{LANES, Lanes};
use super::rule::{Attempt, Exercise, Rule};
use crate::engine::aig::Aig;
use crate::engine::sat::Budget;

/// The inputs that are one port of the sequential circuit, at different times.
type Port = Vec<usize>;

pub struct Mover<'a> {
    pub circuit: &'a Aig,
    pub wrong: usize,
    pub example: &'a Example<'a>,
    /// At the example's start.
    pub effects: &'a Effects,
    pub budget: &'a Budget,
}

impl Mover<'_> {
    /// `repair`, but each input that it sets is kept, fixed or copied from another cycle if that suits more variations.
    pub fn improve(&self, repair: &Repair) -> Repair {
        let mut ports: BTreeMap<u32, Port> = BTreeMap::new();
        for (input, &port) in self.circuit.ports.iter().enumerate() {
            ports.entry(port).or_default().push(input);
        }
        let is_set = |input: &usize| repair.iter().any(|setting| setting.input == *input);
        let mut ports = Vec::from_iter(ports.into_values());
        ports.retain(|port| port.len() < LANES && port.iter().any(is_set));
        let lanes_per_port = 1 + ports.iter().map(Vec::len).max().unwrap_or(0);
        let mut rule = Rule::of(repair.clone());
        for batch in ports.chunks(LANES / lanes_per_port) {
            self.improve_ports(&mut rule, batch, lanes_per_port);
        }
        rule.base.retain(|it| it.source != Some(it.input));
        rule.base
    }

    /// No choice changes the example itself, and each port is varied in lanes of its own. So one
    /// simulation tries a choice for every port.
    fn improve_ports(&self, rule: &mut Rule, ports: &[Port], lanes_per_port: usize) {
        let variations = self.variations(ports, lanes_per_port);
        let exercise = Exercise::new(self.circuit, self.wrong, &variations, self.budget);
        let mut attempt = Attempt::default();
        let mut merits_of = |rule: &Rule| -> Vec<i64> {
            exercise.attempt(exercise.repaired_by(rule), &mut attempt);
            let of_port = |port: usize| {
                let lanes = port * lanes_per_port..=port * lanes_per_port + ports[port].len();
                lanes.map(|lane| attempt.merit(lane)).sum()
            };
            (0..ports.len()).map(of_port).collect()
        };
        let mut best = merits_of(rule);
        let choices = Vec::from_iter(ports.iter().map(|port| self.choices(port, &rule.base)));
        for round in 0..choices.iter().map(Vec::len).max().unwrap_or(0) {
            if self.budget.is_spent() {
                return;
            }
            let tried = || choices.iter().map(|of_port| of_port.get(round));
            let mut draft = rule.clone();
            for (at, setting) in tried().flatten() {
                draft.base[*at] = setting.clone();
            }
            for ((choice, merit), best) in tried().zip(merits_of(&draft)).zip(&mut best) {
                // Where it makes no difference, an input is kept: the plug is then smaller.
                if let Some((at, setting)) = choice
                    && (merit > *best || merit == *best && setting.source == Some(setting.input))
                {
                    rule.base[*at] = setting.clone();
                    *best = merit;
                }
            }
        }
    }

    fn variations(&self, ports: &[Port], lanes_per_port: usize) -> Vec<Lanes> {
        let start = self.example.start;
        let mut inputs = Vec::from_iter(start.iter().map(|&value| Lanes::every(value)));
        for (at, port) in ports.iter().enumerate() {
            let in_all_cycles = at * lanes_per_port;
            for (cycle, &input) in port.iter().enumerate() {
                inputs[input].set(in_all_cycles, !start[input]);
                inputs[input].set(in_all_cycles + 1 + cycle, !start[input]);
            }
        }
        inputs
    }

    /// Other settings that give the example's values, each with its position in `repair`.
    fn choices(&self, port: &Port, repair: &Repair) -> Vec<(usize, Setting)> {
        let Example {
            start, repaired, ..
        } = self.example;
        let matters = |input: usize| self.effects[input].as_ref().is_none_or(|it| !it.is_empty());
        let mut choices = Vec::new();
        for (at, setting) in repair.iter().enumerate() {
            let input = setting.input;
            if !port.contains(&input) {
                continue;
            }
            if !setting.unless.is_empty() {
                choices.push((at, Setting::fixed(input, repaired[input])));
            }
            for &source in port {
                if start[source] == repaired[input] && (source == input || matters(source)) {
                    choices.push((at, Setting::copied(input, source)));
                }
            }
        }
        choices
    }
}
