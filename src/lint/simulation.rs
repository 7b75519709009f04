//! A recorded random simulation. What it never saw is worth trying to prove.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::formula::edge;
use crate::engine::aig::{Aig, Edge, Node, Simulator, Start, Stimulus, every_lane};
use crate::engine::sat::Stop;
use crate::netlist::Model;
use crate::netlist::map::{Probe, SignalKind};

pub const MAX_CYCLES: usize = 300;
pub const MIN_CYCLES: usize = 32;
/// Gates times cycles.
const WORK: usize = 20_000_000;
/// So many cycles are added to the histories together. One by one, each word would miss the processor's cache.
const CYCLES_AT_ONCE: usize = 16;

/// For each cycle, the 64 lanes.
pub type History = Vec<u64>;

pub struct Simulation {
    /// The lanes in which the assumptions held.
    pub allowed: History,
    /// The history of each recorded edge, one after the other.
    histories: Vec<u64>,
    /// The room that each has. After a stop, they are shorter.
    planned_cycles: usize,
    /// For each probe and each latch, its place among the histories.
    signals: FxHashMap<Probe, usize>,
    latches: Vec<usize>,
}

impl Simulation {
    /// A stop cuts the simulation short, after at least one cycle.
    pub fn new(model: &Model, circuit: &Aig, most_cycles: usize, stop: &Stop) -> Simulation {
        let mut probes: Vec<Probe> = model
            .map
            .signals
            .iter()
            .flat_map(|signal| signal.bits.iter().copied())
            .collect();
        for site in &model.map.sites {
            probes.extend(&site.flipped);
            probes.extend(site.terms.iter().map(|term| term.probe));
            if site.is_own {
                probes.extend(site.value);
            }
        }
        probes.sort_unstable();
        probes.dedup();
        // Many probes are one edge under several names.
        let mut edges: Vec<Edge> = (probes.iter().map(|&probe| edge(circuit, probe)))
            .chain(circuit.latches().iter().map(|latch| latch.state))
            .collect();
        edges.sort_unstable();
        edges.dedup();
        let planned_cycles = (WORK / circuit.nodes().len()).clamp(MIN_CYCLES, most_cycles);
        let mut histories = vec![0; edges.len() * planned_cycles];
        let mut allowed = History::new();
        let mut simulator = Simulator::new(circuit);
        // The ports get a stimulus of their own, so that two revisions of a module see the same one.
        let ports = model
            .map
            .signals
            .iter()
            .filter(|signal| signal.kind == SignalKind::Input)
            .flat_map(|port| &port.bits);
        let ports: Vec<Edge> = ports
            .map(|&bit| edge(circuit, bit))
            .filter(|&bit| matches!(circuit.node(bit), Node::Input(_)))
            .collect();
        let mut stimuli = [
            Stimulus::new(circuit.inputs(), &[], 1),
            Stimulus::new(&ports, &model.rare_events(circuit), 0),
        ];
        let mut recent = Vec::with_capacity(edges.len() * CYCLES_AT_ONCE);
        for cycle in 0..planned_cycles {
            for stimulus in &mut stimuli {
                if cycle % 32 == 31 {
                    stimulus.change_habits(0x5555_5555_5555_5555);
                }
                stimulus.drive(&mut simulator);
            }
            simulator.evaluate();
            allowed.push(simulator.allowed_lanes());
            recent.extend(edges.iter().map(|&edge| simulator.value(edge)));
            simulator.clock(simulator.allowed_lanes());
            let is_last = cycle + 1 == planned_cycles || stop.is_requested();
            if is_last || (cycle + 1) % CYCLES_AT_ONCE == 0 {
                let cycles = cycle - cycle % CYCLES_AT_ONCE..=cycle;
                for (row, history) in histories.chunks_mut(planned_cycles).enumerate() {
                    for (step, lanes) in history[cycles.clone()].iter_mut().enumerate() {
                        *lanes = recent[step * edges.len() + row];
                    }
                }
                recent.clear();
            }
            if is_last {
                break;
            }
        }
        let row = |edge: Edge| edges.partition_point(|&other| other < edge);
        let rows = probes
            .into_iter()
            .map(|probe| (probe, row(edge(circuit, probe))));
        Simulation {
            histories,
            planned_cycles,
            allowed,
            signals: rows.collect(),
            latches: circuit
                .latches()
                .iter()
                .map(|latch| row(latch.state))
                .collect(),
        }
    }

    fn history(&self, row: usize) -> &[u64] {
        &self.histories[row * self.planned_cycles..][..self.allowed.len()]
    }

    fn of(&self, bit: Probe) -> &[u64] {
        self.history(self.signals[&bit])
    }

    /// The one value that a signal's bit had throughout.
    pub fn constant(&self, bit: Probe) -> Option<bool> {
        self.constant_in(self.of(bit))
    }

    /// Whether a bit of a signal or a part of a condition ever had this value.
    pub fn has_seen(&self, bit: Probe, value: bool) -> bool {
        self.signals
            .get(&bit)
            .is_some_and(|&row| self.constant_in(self.history(row)) != Some(!value))
    }

    pub fn constant_latch(&self, latch: usize) -> Option<bool> {
        self.constant_in(self.history(self.latches[latch]))
    }

    fn constant_in(&self, history: &[u64]) -> Option<bool> {
        let never = |mask: u64| {
            history
                .iter()
                .zip(&self.allowed)
                .all(|(lanes, allowed)| (lanes ^ mask) & allowed == 0)
        };
        [false, true]
            .into_iter()
            .find(|&value| never(every_lane(value)))
    }

    /// When the bits had `value`, lowest bit first.
    pub fn when(&self, bits: &[Probe], value: u64) -> History {
        let mut lanes = self.allowed.clone();
        for (at, bit) in bits.iter().enumerate() {
            let flip = if super::formula::bit_of(value, at) {
                0
            } else {
                u64::MAX
            };
            lanes
                .iter_mut()
                .zip(self.of(*bit))
                .for_each(|(lanes, seen)| *lanes &= seen ^ flip);
        }
        lanes
    }

    /// The values of the lowest 64 bits; `None` if there were more than `limit`.
    pub fn values(&self, bits: &[Probe], limit: usize) -> Option<BTreeSet<u64>> {
        let histories: Vec<&[u64]> = bits.iter().take(64).map(|bit| self.of(*bit)).collect();
        let mut values = BTreeSet::new();
        for (cycle, &allowed) in self.allowed.iter().enumerate() {
            let mut left = allowed;
            while left != 0 {
                let (lane, mut same, mut value) = (left.trailing_zeros(), left, 0);
                for (at, history) in histories.iter().enumerate() {
                    let bit = history[cycle] >> lane & 1;
                    value |= bit << at;
                    same &= history[cycle] ^ bit.wrapping_sub(1);
                }
                left &= !same;
                if values.insert(value) && values.len() > limit {
                    return None;
                }
            }
        }
        Some(values)
    }

    /// The largest value of at most 64 bits.
    pub fn maximum(&self, bits: &[Probe]) -> u64 {
        let mut lanes = self.allowed.clone();
        bits.iter().rev().fold(0, |high, bit| {
            let with_bit: History = lanes
                .iter()
                .zip(self.of(*bit))
                .map(|(lanes, set)| lanes & set)
                .collect();
            let is_set = with_bit.iter().any(|&lanes| lanes != 0);
            if is_set {
                lanes = with_bit;
            }
            high << 1 | u64::from(is_set)
        })
    }

    /// Whether two of the bits were ever set at once.
    pub fn saw_several(&self, bits: &[Probe]) -> bool {
        let mut one = vec![0; self.allowed.len()];
        bits.iter().any(|bit| {
            let cycles = one.iter_mut().zip(self.of(*bit)).zip(&self.allowed);
            cycles.fold(0, |clashes, ((one, set), allowed)| {
                clashes | std::mem::replace(one, *one | set) & set & allowed
            }) != 0
        })
    }

    /// A reachable state, at most `lead` cycles before the bits first changed.
    pub fn state_before_change(&self, bits: &[Probe], lead: usize) -> Option<impl Start + use<'_>> {
        let histories: Vec<&[u64]> = bits.iter().map(|bit| self.of(*bit)).collect();
        let changes = |cycle: usize| {
            histories.iter().fold(0, |lanes, history| {
                lanes | history[cycle] ^ history[cycle - 1]
            })
        };
        let (cycle, lanes) = (1..self.allowed.len())
            .map(|cycle| (cycle, changes(cycle)))
            .find(|&(_, lanes)| lanes != 0)?;
        let (cycle, lane) = (cycle.saturating_sub(lead), lanes.trailing_zeros());
        Some(move |latch: usize| Some(self.history(self.latches[latch])[cycle] >> lane & 1 == 1))
    }
}
