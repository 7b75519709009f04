//! What the rules and blame share while one module is checked.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::data_word::{DataWord, Hole};
use super::elaborator::Elaborator;
use super::formula::{Formula, edge};
use super::shapes;
use super::simulation::{self, Simulation};
use super::vicinity::Vicinity;
use crate::base::memo::Memo;
use crate::engine::aig::{Aig, Cone, Edge, Node};
use crate::engine::prove::{self, Proof, Verdict};
use crate::engine::sat::{Budget, Stop};
use crate::netlist::map::{Branch, Probe, Signal, SignalId, Site, SourceMap, Work};
use crate::netlist::model::{ResetPort, ResetSettings};
use crate::netlist::{Model, Netlist};

/// Solver ticks at effort 1.
const TICKS_PER_GOAL: u64 = 2_000_000;
/// In a processor hundreds of goals stay open, nearly all of them reachable by a long run.
const GOALS_AT_FULL_EFFORT: usize = 12;

/// The goals that are never true, with their proofs.
pub struct Proved {
    /// The design as written, with what the proofs speak of built into it.
    pub circuit: Aig,
    pub goals: Vec<(Formula, Proof)>,
}

impl Proved {
    pub fn proof_of(&self, goal: &Formula) -> Option<&Proof> {
        let found = self.goals.iter().find(|(proved, _)| proved == goal);
        found.map(|(_, proof)| proof)
    }
}

pub struct Context<'a> {
    pub map: &'a SourceMap,
    pub model: Model<'a>,
    /// The design as written.
    pub circuit: Cone,
    pub simulation: Simulation,
    /// Guesses of plain invariants, which other proofs may lean on.
    helpers: Vec<Formula>,
    /// The goals that the rules have proved, for the same use.
    pub proved: OnceLock<Proved>,
    pub data_words: OnceLock<Vec<DataWord>>,
    /// What PQE has found in each window.
    pub holes: Memo<Option<Vec<Hole>>>,
    /// `None` if the netlist came ready, so that no other configuration can be tried.
    pub elaborator: Option<&'a dyn Elaborator>,
    /// If there is one, the rules ask about nothing else.
    pub vicinity: Option<Vicinity<'a>>,
    undecided: AtomicUsize,
    resets: &'a ResetSettings,
    pub effort: u64,
    /// Whether the goals that are asked here can mostly be reached.
    expects_runs: bool,
    pub stop: &'a Stop,
}

impl<'a> Context<'a> {
    /// `cycles` is the most that its simulation takes.
    pub fn new(
        cycles: usize,
        netlist: &'a Netlist,
        resets: &'a ResetSettings,
        effort: u64,
        stop: &'a Stop,
    ) -> Context<'a> {
        let model = Model::new(netlist, resets);
        let circuit = model.circuit();
        let simulation = Simulation::new(&model, &circuit.aig, cycles, stop);
        Context {
            map: model.map,
            helpers: shapes::helpers(model.map, &simulation),
            model,
            circuit,
            simulation,
            proved: OnceLock::new(),
            data_words: OnceLock::new(),
            holes: Memo::new(usize::MAX),
            elaborator: None,
            vicinity: None,
            undecided: AtomicUsize::new(0),
            resets,
            effort,
            expects_runs: false,
            stop,
        }
    }

    /// From the vicinity of an edit to the whole module, with a simulation of full length.
    pub fn widen(&mut self) {
        self.vicinity = None;
        self.simulation = Simulation::new(
            &self.model,
            &self.circuit.aig,
            simulation::MAX_CYCLES,
            self.stop,
        );
        self.helpers = shapes::helpers(self.map, &self.simulation);
        self.data_words.take();
    }

    /// After this, no answer depends on what has been asked.
    pub fn forget_answers(&mut self) {
        self.proved.take();
        self.undecided = AtomicUsize::new(0);
    }

    /// For another elaboration, in which only a few goals are asked, and most can be reached.
    pub fn of_witness<'n>(&self, netlist: &'n Netlist) -> Context<'n>
    where
        'a: 'n,
    {
        Context {
            expects_runs: true,
            ..Context::new(
                simulation::MIN_CYCLES,
                netlist,
                self.resets,
                self.effort,
                self.stop,
            )
        }
    }

    /// For another revision of the module.
    pub fn of_another<'n>(&self, netlist: &'n Netlist) -> Context<'n>
    where
        'a: 'n,
    {
        Context::new(
            simulation::MAX_CYCLES,
            netlist,
            self.resets,
            self.effort,
            self.stop,
        )
    }

    pub fn asks_about(&self, signal: SignalId) -> bool {
        self.vicinity
            .as_ref()
            .is_none_or(|near| near.has_signal(signal))
    }

    pub fn asks_about_branch(&self, branch: &Branch) -> bool {
        self.vicinity
            .as_ref()
            .is_none_or(|near| near.has_branch(branch))
    }

    pub fn own_signals(&self) -> impl Iterator<Item = (SignalId, &'a Signal)> + use<'a> {
        self.map.signals().filter(|(_, signal)| signal.is_own)
    }

    /// What a bit is after reset, if it is a latch that starts with one value.
    pub fn initial_bit(&self, bit: Probe) -> Option<bool> {
        self.circuit.aig.latches()[self.latch(bit)?].init
    }

    pub fn initial_value(&self, bits: &[Probe]) -> Option<u64> {
        bits.iter().rev().try_fold(0u64, |high, &bit| {
            Some(high.checked_mul(2)? | u64::from(self.initial_bit(bit)?))
        })
    }

    pub fn latch(&self, bit: Probe) -> Option<usize> {
        let edge = edge(&self.circuit.aig, bit);
        if edge.is_negated() {
            None
        } else {
            self.circuit.aig.latch_index(edge)
        }
    }

    /// Whether the next value of one register's lowest bit depends on the lowest bit of another.
    pub fn takes_from(&self, register: &Signal, source: &Signal) -> bool {
        let aig = &self.circuit.aig;
        let next = self
            .latch(register.bits[0])
            .map(|it| aig.latches()[it].next);
        let leaves = aig.support(&Vec::from_iter(next));
        leaves.contains(&edge(aig, source.bits[0]))
    }

    pub fn is_port(&self, bit: Probe) -> bool {
        matches!(
            self.circuit.aig.node(edge(&self.circuit.aig, bit)),
            Node::Input(_)
        )
    }

    /// What must be true for all clocks to tick together. A lone clock always does.
    pub fn all_clocks_tick(&self) -> Vec<Edge> {
        let clocks = self.map.storage.clocks.iter();
        let steps = clocks.map(|clock| edge(&self.circuit.aig, clock.step));
        steps.filter(|step| step.as_constant().is_none()).collect()
    }

    /// The inputs that stand for undriven bits.
    pub fn floating_bits(&self) -> Vec<Edge> {
        let wires = self.map.storage.undriven.iter();
        let inputs = wires
            .flat_map(|wire| &wire.bits)
            .map(|&(_, input)| edge(&self.circuit.aig, input));
        inputs
            .filter(|input| input.as_constant().is_none())
            .collect()
    }

    pub fn outside_reset(&self) -> Formula {
        self.resets_are(false)
    }

    pub fn in_every_reset(&self) -> Formula {
        self.resets_are(true)
    }

    fn resets_are(&self, asserted: bool) -> Formula {
        let level = |port: &ResetPort| {
            Formula::Bit(
                self.map.signals[port.signal].bits[0],
                port.is_active_high == asserted,
            )
        };
        Formula::All(self.model.resets.iter().map(level).collect())
    }

    /// Whether an assignment only clears its target, or puts back its reset value.
    pub fn restores(&self, work: &Work) -> bool {
        let initial = work
            .register
            .and_then(|register| self.initial_value(&self.map.signals[register].bits));
        work.constant
            .is_some_and(|constant| constant == 0 || Some(constant) == initial)
    }

    /// Whether a branch does nothing, or only puts what it tests back to its reset value or within a bound.
    pub fn only_recovers(&self, branch: &Branch) -> bool {
        branch.work.iter().all(|work| {
            let is_tested = branch.reads.contains(&work.target)
                || work
                    .register
                    .is_some_and(|register| branch.tested.contains(&register));
            is_tested && (self.restores(work) || branch.is_bound && work.constant.is_some())
        })
    }

    /// The override inputs of the sites that `is_wanted` picks.
    pub fn overrides(&self, is_wanted: impl Fn(&Site) -> bool) -> Vec<Probe> {
        self.map
            .sites
            .iter()
            .filter(|site| is_wanted(site))
            .flat_map(Site::overrides)
            .collect()
    }

    pub fn budget(&self, ticks: u64) -> Budget {
        Budget::new(ticks.saturating_mul(self.effort), self.stop)
    }

    /// Records candidates that were neither proved nor refuted.
    pub fn count_undecided(&self, count: usize) {
        self.undecided.fetch_add(count, Ordering::Relaxed);
    }

    pub fn undecided(&self) -> usize {
        self.undecided.load(Ordering::Relaxed)
    }

    /// Whether some rule has asked for this goal, and it is never true.
    pub fn is_proved(&self, goal: &Formula) -> bool {
        self.proved
            .get()
            .is_some_and(|proved| proved.proof_of(goal).is_some())
    }

    /// Whether it has been proved that the branch is never taken.
    pub fn is_dead(&self, branch: &Branch) -> bool {
        self.is_proved(&Formula::any_of(&branch.taken))
    }

    /// The same of the branch around it.
    pub fn is_in_dead_code(&self, branch: &Branch) -> bool {
        let around = branch.parent.map(|it| &self.map.branches[it]);
        around.is_some_and(|it| self.is_dead(it))
    }

    /// Whether each goal is never true in `circuit`, a variant of the model. The goals are built into it.
    /// The trace of a refutation is empty.
    pub fn decide<'f>(
        &self,
        circuit: &mut Aig,
        goals: impl IntoIterator<Item = &'f Formula>,
    ) -> Vec<Verdict> {
        self.decide_within(circuit, goals, TICKS_PER_GOAL)
    }

    /// Whether a goal is never true in the design as written.
    pub fn proves(&self, goal: &Formula) -> bool {
        let verdicts = self.decide(&mut self.circuit.aig.clone(), [goal]);
        self.count_undecided(usize::from(verdicts[0] == Verdict::Undecided));
        matches!(verdicts[..], [Verdict::Proved(_)])
    }

    /// Whether a run to it is found.
    pub fn reaches(&self, goal: &Formula) -> bool {
        let verdicts = self.decide(&mut self.circuit.aig.clone(), [goal]);
        matches!(verdicts[..], [Verdict::Refuted(_)])
    }

    /// Whether runs are found to both values of a gate of the design as written.
    pub fn sees_moving(&self, gate: Edge) -> bool {
        let options = self.prover_options(TICKS_PER_GOAL);
        let verdicts = prove::decide(&self.circuit.aig, &[gate, !gate], &options, self.stop);
        matches!(verdicts[..], [Verdict::Refuted(_), Verdict::Refuted(_)])
    }

    pub fn decide_within<'f>(
        &self,
        circuit: &mut Aig,
        goals: impl IntoIterator<Item = &'f Formula>,
        ticks: u64,
    ) -> Vec<Verdict> {
        self.ask_prover(circuit, goals, self.prover_options(ticks))
    }

    /// As [`Context::decide`], but a refutation comes with its run.
    pub fn decide_with_runs<'f>(
        &self,
        circuit: &mut Aig,
        goals: impl IntoIterator<Item = &'f Formula>,
    ) -> Vec<Verdict> {
        let options = prove::Options {
            wants_traces: true,
            ..self.prover_options(TICKS_PER_GOAL)
        };
        self.ask_prover(circuit, goals, options)
    }

    /// As [`Context::decide`], but only the easiest proofs are sought.
    pub fn decide_hastily<'f>(
        &self,
        circuit: &mut Aig,
        goals: impl IntoIterator<Item = &'f Formula>,
    ) -> Vec<Verdict> {
        let options = prove::Options {
            only_induction: true,
            ..self.prover_options(TICKS_PER_GOAL)
        };
        self.ask_prover(circuit, goals, options)
    }

    fn prover_options(&self, ticks: u64) -> prove::Options {
        prove::Options {
            ticks_per_goal: ticks.saturating_mul(self.effort),
            expects_runs: self.expects_runs,
            goals_at_full_effort: GOALS_AT_FULL_EFFORT,
            refutes_after_stop: false,
            wants_traces: false,
            ..prove::Options::default()
        }
    }

    fn ask_prover<'f>(
        &self,
        circuit: &mut Aig,
        goals: impl IntoIterator<Item = &'f Formula>,
        mut options: prove::Options,
    ) -> Vec<Verdict> {
        let goals = Formula::build_all(goals, circuit);
        if goals.is_empty() {
            return Vec::new();
        }
        let proved = self.proved.get().into_iter().flat_map(|it| &it.goals);
        let helpers = self.helpers.iter().chain(proved.map(|(goal, _)| goal));
        options.helpers = helpers.map(|helper| helper.build(circuit)).collect();
        options.rare = self.model.rare_events(circuit);
        prove::decide(circuit, &goals, &options, self.stop)
    }
}
