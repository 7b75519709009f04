//! Asks whether some assignment would change a bit, were the module's conditions to allow it.

use super::context::Context;
use super::formula::edge;
use super::words::Pattern;
use crate::engine::aig::{Aig, Edge, Encoder, Justifier};
use crate::engine::sat::Answer;
use crate::netlist::map::{Signal, SignalKind, SiteKind};

const TICKS: u64 = 200_000;
const LOOKAHEAD: usize = 64;

pub struct WouldChange<'a> {
    context: &'a Context<'a>,
    /// Built for the first question, as most modules have none.
    relaxed: Option<Relaxed>,
    /// The same with 1 for each `x`.
    with_ones: Option<Relaxed>,
}

/// The module with all its own conditions free.
struct Relaxed {
    circuit: Aig,
    /// The inputs that override them, in order.
    overrides: Vec<Edge>,
    /// A wide output brings thousands of small questions, and CaDiCaL would assign the whole circuit for each.
    solver: Justifier,
}

impl<'a> WouldChange<'a> {
    pub fn new(context: &'a Context<'a>) -> WouldChange<'a> {
        WouldChange {
            context,
            relaxed: None,
            with_ones: None,
        }
    }

    /// `value` is what the bit is stuck at.
    pub fn under_any_condition(&mut self, signal: &Signal, bit: usize, value: bool) -> bool {
        self.apart_from(&[], signal, bit, value) && !(value && self.needs_an_unknown(signal, bit))
    }

    /// Whether a bit that is stuck at 1 would fall only to an `x`, as when a full `case` picks no row.
    fn needs_an_unknown(&mut self, signal: &Signal, bit: usize) -> bool {
        let context = self.context;
        if context.map.storage.unknowns.is_empty() {
            return false;
        }
        let relaxed = (self.with_ones).get_or_insert_with(|| Relaxed::new(context, true));
        let falls = !relaxed.next(signal, bit);
        relaxed.solver.solve(&[falls], &context.budget(TICKS)) == Answer::Unsat
    }

    /// The same, with some conditions left as they are written.
    pub fn apart_from(
        &mut self,
        conditions: &[Edge],
        signal: &Signal,
        bit: usize,
        value: bool,
    ) -> bool {
        let budget = self.context.budget(TICKS);
        let relaxed = self.relaxed();
        let changed = relaxed.next(signal, bit).equals(!value);
        if changed == Edge::FALSE {
            return false;
        }
        let mut assumptions = vec![changed];
        assumptions.extend(conditions.iter().map(|&input| !input));
        relaxed.solver.solve(&assumptions, &budget) == Answer::Sat
    }

    /// Whether these bits would move among other values, had they started with one. Nothing else
    /// that is stuck may have a say in them.
    pub fn with_another_start(&self, signal: &Signal, stuck: &Pattern) -> bool {
        let context = self.context;
        let circuit = &context.circuit.aig;
        let latch_of = |&(bit, _): &(usize, bool)| context.latch(signal.bits[bit]);
        let Some(own) = stuck.0.iter().map(latch_of).collect::<Option<Vec<usize>>>() else {
            return false;
        };
        let nexts: Vec<Edge> = own.iter().map(|&it| circuit.latches()[it].next).collect();
        let leaves = circuit.support(&nexts).into_iter();
        let read: Vec<usize> = leaves.filter_map(|it| circuit.latch_index(it)).collect();
        let is_stuck_too = |latch: &usize| {
            !own.contains(latch) && context.simulation.constant_latch(*latch).is_some()
        };
        if own.len() < 2 || !read.iter().any(|it| own.contains(it)) || read.iter().any(is_stuck_too)
        {
            return false;
        }
        let mut circuit = circuit.clone();
        let (mut moves, mut differs) = (Vec::new(), Vec::new());
        for (&(bit, value), &next) in stuck.0.iter().zip(&nexts) {
            moves.push(circuit.xor(edge(&circuit, signal.bits[bit]), next));
            differs.push(next.equals(!value));
        }
        let goals = [circuit.any(moves), circuit.any(differs)];
        Encoder::default().solve(&circuit, &goals, &context.budget(TICKS)) == Answer::Sat
    }

    /// The conditions that have a say in the next values of some bits.
    pub fn conditions_of(&mut self, signal: &Signal, bits: &[usize]) -> Vec<Edge> {
        let relaxed = self.relaxed();
        let roots: Vec<Edge> = bits.iter().map(|&bit| relaxed.next(signal, bit)).collect();
        let mut support = relaxed.circuit.support(&roots);
        support.retain(|leaf| relaxed.overrides.binary_search(leaf).is_ok());
        support
    }

    fn relaxed(&mut self) -> &mut Relaxed {
        self.relaxed
            .get_or_insert_with(|| Relaxed::new(self.context, false))
    }
}

impl Relaxed {
    fn new(context: &Context, unknown: bool) -> Relaxed {
        let free = context.overrides(|site| {
            site.is_own && matches!(site.kind, SiteKind::Condition | SiteKind::Term)
        });
        let cone = context.model.experiment_with(&free, unknown);
        let mut solver = Justifier::widening(&cone.aig, LOOKAHEAD);
        // A copy of a stuck bit is no second finding.
        for (latch, &original) in context.circuit.latches.iter().enumerate() {
            if let (Some(value), Some(state)) = (
                context.simulation.constant_latch(latch),
                cone.copier.image(original),
            ) {
                solver.add_clause(&[state.equals(value)]);
            }
        }
        let mut overrides: Vec<Edge> = free.iter().map(|&probe| edge(&cone.aig, probe)).collect();
        overrides.sort_unstable();
        Relaxed {
            circuit: cone.aig,
            overrides,
            solver,
        }
    }

    /// What a register's bit is in the next cycle, or an output's in this one.
    fn next(&self, signal: &Signal, bit: usize) -> Edge {
        let now = edge(&self.circuit, signal.bits[bit]);
        match self.circuit.latch_index(now) {
            Some(latch) if signal.kind == SignalKind::Register => {
                self.circuit.latches()[latch].next
            }
            _ => now,
        }
    }
}
