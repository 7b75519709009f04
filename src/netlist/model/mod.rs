//! The circuit that proofs are about: the netlist after reset, with its clocks settled.

mod forced;
mod names;
mod phase;
mod ports;
mod release;
mod ternary;
#[cfg(test)]
pub(super) mod tests;
pub(super) mod wording;

use rustc_hash::FxHashSet;

use super::map::{CheckKind, Clock, Netlist, Probe, SignalKind, SourceMap};
use crate::engine::aig::{Aig, Cone, Copier, Edge, Encoder};
use crate::engine::sat::{Answer, Budget, Stop};
pub use forced::Forced;
pub use names::{sounds_active_low, sounds_like_reset, words_of_name};
pub use ports::{ResetPort, ResetSettings};
use release::Release;

const LATCH_CHECK_TICKS: u64 = 1_000_000;

pub struct Model<'n> {
    pub map: &'n SourceMap,
    /// The instrumented circuit, with the state after reset as its initial state.
    instrumented: Aig,
    /// Whether the clocks tick independently of the model's cycles.
    pub has_free_clocks: bool,
    pub resets: Vec<ResetPort>,
    /// For each of those, what its low and its high level force.
    pub forced: Vec<[Vec<Forced>; 2]>,
    release: Release,
    /// What every proof takes for granted, in the designer's words.
    pub assumptions: Vec<String>,
}

impl<'n> Model<'n> {
    pub fn new(netlist: &'n Netlist, settings: &ResetSettings) -> Model<'n> {
        let map = &netlist.map;
        let mut model = Model {
            map,
            instrumented: netlist.aig.clone(),
            has_free_clocks: true,
            resets: Vec::new(),
            forced: Vec::new(),
            release: Release::default(),
            assumptions: Vec::new(),
        };
        model.has_free_clocks = map.storage.clocks.len() > 1
            || map.storage.is_asynchronous
            || model.may_reset_between_edges()
            || model.has_transparent_latch();
        let plain = netlist
            .aig
            .cone_with(&netlist.aig.outputs, &model.quiet_overrides(&[]));
        model.resets = ports::find(&plain.aig, map, settings);
        let ports = model.resets.iter().map(|it| map.signals[it.signal].bits[0]);
        model.forced = Vec::from_iter(ports.map(|it| forced::by_level(&plain.aig, map, it)));
        if !model.resets.is_empty() {
            let asserted = model.rare_events(&plain.aig);
            model.release = release::apply(
                &mut model.instrumented,
                &plain,
                map,
                &asserted,
                model.has_free_clocks,
            );
        }
        model.assumptions = model.describe();
        model
    }

    /// For how many clock cycles a test bench must hold the resets; 0 if there are none.
    pub fn reset_cycles(&self) -> usize {
        self.release.cycles
    }

    /// The design as written. Its outputs are the map's probes, its `bad` edges the assertions,
    /// and its constraints the assumptions.
    pub fn circuit(&self) -> Cone {
        self.relaxed(&[], true)
    }

    /// The design with the given overrides free, to see what they would change. Each `x` is 0, or
    /// an override that leads to one would seem to change everything. The first reset is over, so
    /// that a run can follow a test bench's own reset. It proves nothing about the design.
    pub fn experiment(&self, free: &[Probe]) -> Cone {
        self.experiment_with(free, false)
    }

    /// The same, with this value for each `x`.
    pub fn experiment_with(&self, free: &[Probe], unknown: bool) -> Cone {
        let unknowns = self.edges(self.map.storage.unknowns.iter().copied());
        let mut tied = self.quiet_overrides(free);
        tied.extend(unknowns.into_iter().map(|edge| edge.equals(unknown)));
        tied.extend(self.release.is_first_reset.map(|edge| !edge));
        self.with_tied(tied, &[], true)
    }

    /// The design with the given override inputs left free.
    pub fn relaxed(&self, free: &[Probe], keeps_assumptions: bool) -> Cone {
        self.with_tied(self.quiet_overrides(free), &[], keeps_assumptions)
    }

    /// The design when each output of a child can be anything. Then no child's logic depends on another's.
    pub fn with_children_cut(&self) -> Cone {
        let mut scratch = self.instrumented.clone();
        let mut flips = Vec::new();
        let mut cuts = Vec::new();
        for site in &self.map.sites {
            for (&bit, &flip) in site.flipped.iter().zip(&site.force) {
                flips.push(flip);
                let [bit, flip] = [bit, flip].map(|probe| scratch.outputs[probe.0 as usize]);
                // Hashing finds the gate through which the parent reads the bit.
                cuts.push((scratch.xor(flip, bit), flip));
            }
        }
        self.with_tied(self.quiet_overrides(&flips), &cuts, true)
    }

    fn with_tied(
        &self,
        mut tied: Vec<Edge>,
        cuts: &[(Edge, Edge)],
        keeps_assumptions: bool,
    ) -> Cone {
        if !self.has_free_clocks {
            tied.extend(self.edges(self.map.storage.clocks.iter().map(|clock| clock.step)));
        }
        let mut cone = self
            .instrumented
            .cut_cone(&self.instrumented.outputs, &tied, cuts);
        for check in &self.map.checks {
            let fires = cone.aig.outputs[check.fires.0 as usize];
            match check.kind {
                CheckKind::Assert => cone.aig.bad.push(fires),
                CheckKind::Assume if keeps_assumptions => cone.aig.constraints.push(!fires),
                _ => {}
            }
        }
        cone
    }

    /// Whether a bit is a latch that keeps its value whatever is overridden.
    pub fn only_holds(&self, bit: Probe) -> bool {
        let state = self.instrumented.outputs[bit.0 as usize];
        let latch = self.instrumented.latch_index(state);
        latch.is_some_and(|latch| self.instrumented.latches()[latch].next == state)
    }

    /// Whether a register on this clock has a path to an output of the module.
    pub fn ticks_reach_an_output(&self, clock: &Clock) -> bool {
        let ports = self.map.signals.iter().filter(|signal| signal.is_output);
        let outputs = self.edges(ports.flat_map(|port| port.bits.iter().copied()));
        let cone = self
            .instrumented
            .cone_with(&outputs, &self.quiet_overrides(&[]));
        cone.inputs.contains(&self.edges([clock.step])[0])
    }

    /// What simulation of `circuit`, made by this model, should seldom do.
    pub fn rare_events(&self, circuit: &Aig) -> Vec<Edge> {
        let asserted = |port: &ResetPort| port.asserted(circuit, self.map);
        self.resets.iter().map(asserted).collect()
    }

    fn edges(&self, probes: impl IntoIterator<Item = Probe>) -> Vec<Edge> {
        probes
            .into_iter()
            .map(|probe| self.instrumented.outputs[probe.0 as usize])
            .collect()
    }

    /// The edges which say that no override but those in `free` is on.
    fn quiet_overrides(&self, free: &[Probe]) -> Vec<Edge> {
        let free: FxHashSet<&Probe> = free.iter().collect();
        let overrides = self
            .map
            .sites
            .iter()
            .flat_map(|site| site.suppress.iter().chain(&site.force));
        self.edges(overrides.filter(|probe| !free.contains(probe)).copied())
            .into_iter()
            .map(|edge| !edge)
            .collect()
    }

    /// A reset from a port is taken to last over an edge of a port's clock, but a derived clock may
    /// stand still for all of it.
    fn may_reset_between_edges(&self) -> bool {
        let storage = &self.map.storage;
        !storage.async_resets.is_empty()
            && storage.clocks.iter().any(|clock| clock.derived.is_some())
    }

    /// A level latch can catch a value between two clock edges. A `case` that covers every value
    /// only looks like one.
    fn has_transparent_latch(&self) -> bool {
        if self.map.storage.level_latches.is_empty() {
            return false;
        }
        let circuit = self.relaxed(&[], false).aig;
        let states: Vec<Edge> = self
            .map
            .storage
            .level_latches
            .iter()
            .map(|probe| circuit.outputs[probe.0 as usize])
            .collect();
        let mut miter = circuit.clone();
        let mut copiers = [Edge::FALSE, Edge::TRUE].map(|held| {
            let mut copier = Copier::default();
            for &state in &states {
                copier.substitute(state, held);
            }
            copier
        });
        let mut differences = Vec::new();
        for latch in states
            .iter()
            .filter_map(|&state| circuit.latch_index(state))
        {
            let next = circuit.latches()[latch].next;
            let [low, high] = copiers
                .each_mut()
                .map(|copier| copier.copy(&circuit, &mut miter, next, |_, leaf| leaf));
            differences.push(miter.xor(low, high));
        }
        let holds = miter.any(differences);
        Encoder::default().solve(
            &miter,
            &[holds],
            &Budget::new(LATCH_CHECK_TICKS, &Stop::default()),
        ) != Answer::Unsat
    }

    fn describe(&self) -> Vec<String> {
        let mut assumptions = Vec::new();
        for port in &self.resets {
            let level = if port.is_active_high { "high" } else { "low" };
            assumptions.push(format!(
                "starts after a reset by `{}` (active {level})",
                self.map.signals[port.signal].name
            ));
        }
        if self.reset_cycles() > 1 {
            let cycles = self.reset_cycles();
            assumptions.push(format!(
                "the first reset lasts at least {cycles} clock cycles"
            ));
        }
        let zeroed = self.zeroed_registers();
        if !zeroed.is_empty() {
            assumptions.push(format!(
                "storage with no reset and no initial value powers up as zero: {}",
                wording::names(&zeroed)
            ));
        }
        if self.has_free_clocks && !self.map.storage.clocks.is_empty() {
            assumptions.push("each clock may tick or stand still at any moment".into());
        }
        if self
            .map
            .checks
            .iter()
            .any(|check| check.kind == CheckKind::Assume)
        {
            assumptions.push("the inputs meet the module's `assume` statements".into());
        }
        assumptions.extend(self.map.assumptions.iter().cloned());
        assumptions
    }

    /// The registers and memories that neither a reset nor the source gives a first value.
    fn zeroed_registers(&self) -> Vec<String> {
        let initialised = self.edges(self.map.storage.initialised.iter().copied());
        let initialised: FxHashSet<Edge> = initialised.into_iter().collect();
        let is_zeroed = |edge: &Edge| {
            self.instrumented.latch_index(*edge).is_some()
                && !self.release.forced.contains(edge)
                && !initialised.contains(edge)
        };
        let mut names = Vec::new();
        for signal in &self.map.signals {
            let bits = self.edges(signal.bits.iter().copied());
            if signal.kind == SignalKind::Register && bits.iter().any(is_zeroed) {
                names.push(signal.memory.as_ref().unwrap_or(&signal.name).clone());
            }
        }
        names.dedup();
        names
    }
}
