//! Finding the values that a data word cannot be given, by PQE.
//!
//! A *window* is a few unrolled cycles whose outputs are the *focus*: one word, or two. Everything
//! else is quantified, so the solution clauses speak only of what the designer named. They are
//! local invariants, and mere candidates until the prover has had them.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::data_word::{Hole, Load, MIN_DATA_WIDTH, Window};
use super::formula::edge;
use super::onto;
use super::sensitivity::Sensitivity;
use super::steer::{Reach, steer};
use crate::base::cache::Key;
use crate::engine::aig::{Edge, Node, Start, Unroller};
use crate::engine::pqe::{CircuitProblem, Engine, OutputClause};
use crate::netlist::map::Probe;

/// Gaps that take more of a word's values than this are there on purpose.
pub const LARGEST_SHARE_LOST: f64 = 1.0 / 16.0;
/// Up to this many such gaps are still worth a hint.
const MAX_SHAPING_HOLES: usize = 8;
const MANY_PLAIN_BITS: usize = 128;
const MAX_SCRAMBLED_WIDTH: usize = 32;
const MAX_GATES_OF_SEVERAL_CYCLES: usize = 4_000;
/// Much of what is unrolled turns out to be masked by a constant.
const MAX_GATES_UNROLLED: usize = 4 * MAX_GATES_OF_SEVERAL_CYCLES;
/// Enough for an address that is registered twice on its way to a memory.
const CYCLES_OF_CHANGE: usize = 3;
pub const ONTO_TICKS: u64 = 500_000;
const PQE_TICKS: u64 = 5_000_000;

/// How much of all values is in gaps that fix so many bits each, if they do not overlap.
pub fn share_lost(sizes: impl Iterator<Item = usize>) -> f64 {
    sizes.map(|bits| 0.5f64.powi(bits as i32)).sum()
}

/// For each latch, its value at the start of a window. Only the focus and its companions have one.
fn any_state(context: &Context, focus: &[Probe], companions: &[Probe]) -> impl Start + use<> {
    let mut start = FxHashMap::default();
    for &bit in companions {
        if let Some(latch) = context.latch(bit) {
            start.insert(latch, context.initial_bit(bit));
        }
    }
    for &bit in focus {
        if let Some(latch) = context.latch(bit) {
            start.insert(latch, Some(context.initial_bit(bit).unwrap_or(false)));
        }
    }
    move |latch| *start.get(&latch)?
}

/// To ask which values a product can have is to ask for factors. So in a window it is 0, and data must come another way.
fn unroller<'c>(context: &'c Context, start: impl Start + 'c) -> Unroller<'c> {
    let circuit = &context.circuit.aig;
    let products = context.map.storage.products.iter();
    let mut gates = Vec::from_iter(products.map(|&bit| edge(circuit, bit)));
    gates.retain(|&gate| matches!(circuit.node(gate), Node::And(..)));
    Unroller::from_state(circuit, start).with_zeros(gates)
}

impl Window {
    /// One cycle from any state in which the focus has its initial value. It needs no run that leads to a
    /// write, so the depth of a queue does not matter.
    pub fn from_any_state(context: &Context, focus: &[Probe], companions: &[Probe]) -> Window {
        let circuit = &context.circuit.aig;
        let mut unroller = unroller(context, any_state(context, focus, companions));
        let bits = focus.iter().chain(companions);
        let roots: Vec<Edge> = bits
            .map(|&bit| unroller.at(1, edge(circuit, bit)))
            .collect();
        let mut window = Window::new(&unroller, &roots);
        window.companions = window.aig.outputs.split_off(focus.len());
        window
    }

    /// The same for two cycles, if that is small.
    pub fn of_two_cycles(context: &Context, focus: &[Probe]) -> Option<Window> {
        Window::small(context, focus, any_state(context, focus, &[]), 2)
    }

    /// From a simulated state, if that is small. It sees gaps that depend on what other registers can hold.
    pub fn from_simulation(context: &Context, focus: &[Probe], cycles: usize) -> Option<Window> {
        let start = context.simulation.state_before_change(focus, cycles)?;
        Window::small(context, focus, start, cycles)
    }

    /// Its one output says that `word` changes in the last cycle, from any state. It has a few cycles if that is small.
    pub fn of_change(context: &Context, word: &[Probe], companions: &[Probe]) -> Window {
        let circuit = &context.circuit.aig;
        let mut unroller = unroller(context, |_| None);
        let is_small = word.iter().all(|&bit| {
            let last = unroller.at_within(CYCLES_OF_CHANGE, edge(circuit, bit), MAX_GATES_UNROLLED);
            last.is_some()
        });
        let cycles = if is_small { CYCLES_OF_CHANGE } else { 1 };
        let mut moves = Vec::new();
        for &bit in word {
            let [old, new] = [cycles - 1, cycles].map(|at| unroller.at(at, edge(circuit, bit)));
            moves.push(unroller.aig.xor(old, new));
        }
        let mut roots = vec![unroller.aig.any(moves)];
        roots.extend((companions.iter()).map(|&bit| unroller.at(cycles, edge(circuit, bit))));
        let mut window = Window::new(&unroller, &roots);
        window.companions = window.aig.outputs.split_off(1);
        window
    }

    /// A window of several cycles must span a few stages of a data path, rather than a whole processor.
    fn small(
        context: &Context,
        focus: &[Probe],
        start: impl Start,
        cycles: usize,
    ) -> Option<Window> {
        let circuit = &context.circuit.aig;
        let mut unroller = unroller(context, start);
        let root =
            |&bit: &Probe| unroller.at_within(cycles, edge(circuit, bit), MAX_GATES_UNROLLED);
        let roots: Vec<Edge> = focus.iter().map(root).collect::<Option<_>>()?;
        let window = Window::new(&unroller, &roots);
        (window.aig.nodes().len() <= MAX_GATES_OF_SEVERAL_CYCLES).then_some(window)
    }

    fn new(unroller: &Unroller, roots: &[Edge]) -> Window {
        let cone = unroller.aig.cone(roots);
        let origin = |&input: &Edge| unroller.origin(input).unwrap_or(Edge::FALSE);
        Window {
            companions: Vec::new(),
            leaves: cone.inputs.iter().map(origin).collect(),
            aig: cone.aig,
        }
    }

    /// Steers the focus to a random value, and looks for bits that each follow a leaf of their own
    /// there. Masked, aligned and extended bits follow none, so they are never in the field.
    pub fn load(&self, context: &Context) -> Option<Load> {
        let mut rng = Rng::with_seed(0);
        let (values, reach) = steer(context, self, &mut rng)?;
        let mut probe = Sensitivity::new(&self.aig, &values);
        let effects = probe.of_each_input();
        let mut field: Vec<(usize, usize)> = Vec::new();
        for (input, effect) in effects.iter().enumerate() {
            if let [bit] = effect[..]
                && field.iter().all(|&(other, _)| other != bit)
            {
                field.push((bit, input));
            }
        }
        field.sort_unstable();
        let width = self.aig.outputs.len();
        let is_copy = field.len() >= MIN_DATA_WIDTH && probe.copies(&field, &mut rng);
        let mut is_scrambled = false;
        if !is_copy || field.len() < width {
            context.count_undecided(usize::from(reach == Reach::Unknown));
            // Scrambled on its way in: about one word of inputs, which can give any value that is tried.
            let movers: Vec<usize> = (0..effects.len())
                .filter(|&input| (1..width.div_ceil(2).max(3)).contains(&effects[input].len()))
                .collect();
            let is_one_word =
                width <= MAX_SCRAMBLED_WIDTH && (width * 3 / 4..=width + 2).contains(&movers.len());
            if reach == Reach::Whole
                && is_one_word
                && (0..2).all(|_| {
                    steer(context, self, &mut rng).is_some_and(|(_, reach)| reach == Reach::Whole)
                })
            {
                is_scrambled = true;
                field = (0..width).zip(movers.into_iter().cycle()).collect();
            } else if !is_copy {
                return None;
            }
        }
        Some(Load {
            is_copy: !is_scrambled,
            data_inputs: field.iter().map(|&(_, input)| input).collect(),
            field: field
                .into_iter()
                .map(|(bit, source)| (bit, self.leaves[source]))
                .collect(),
            witness: self
                .leaves
                .iter()
                .zip(values)
                .map(|(leaf, value)| leaf.equals(value))
                .collect(),
        })
    }

    /// Takes out both clauses of each bit of the field that is no plain copy, and of each companion.
    /// `None` if the effort ran out first. A word with more than `most` gaps is shaped on purpose, and gets none.
    pub fn holes(&self, context: &Context, load: &Load, most: usize) -> Option<Vec<Hole>> {
        if self.companions.is_empty() && onto::is_onto(self, load, &context.budget(ONTO_TICKS)) {
            return Some(Vec::new());
        }
        let width = self.aig.outputs.len();
        let field = load.field.iter().map(|&(bit, _)| bit);
        let mut bits: Vec<(usize, bool)> = field.zip(onto::plain_copies(self, load)).collect();
        bits.extend((width..width + self.companions.len()).map(|bit| (bit, false)));
        let mut not_plain = bits.clone();
        not_plain.retain(|&(_, is_plain)| !is_plain);
        // Each bit makes PQE dearer. In a cache line, the few that a guard reads mostly show its gap by themselves.
        if bits.len() - not_plain.len() > MANY_PLAIN_BITS {
            let holes = self.holes_among(context, &not_plain, most)?;
            if !holes.is_empty() {
                return Some(holes);
            }
        }
        self.holes_among(context, &bits, most)
    }

    /// `bits` has positions, each with whether it is a plain copy. All others are quantified.
    fn holes_among(
        &self,
        context: &Context,
        bits: &[(usize, bool)],
        most: usize,
    ) -> Option<Vec<Hole>> {
        // The copies that a loop makes of a child all pose the same problem.
        let key = Key::of(&(
            self.aig.nodes(),
            &self.aig.outputs,
            &self.companions,
            bits,
            most,
        ));
        let solve = || self.take_out_each(context, bits, most);
        context.holes.get_or_make(key, 1, solve)
    }

    fn take_out_each(
        &self,
        context: &Context,
        bits: &[(usize, bool)],
        most: usize,
    ) -> Option<Vec<Hole>> {
        let edges = [&self.aig.outputs[..], &self.companions].concat();
        let positions: Vec<usize> = bits.iter().map(|&(position, _)| position).collect();
        let mut aig = self.aig.clone();
        aig.outputs = positions.iter().map(|&position| edges[position]).collect();
        let mut problem = CircuitProblem::new(&aig);
        let budget = context.budget(PQE_TICKS);
        let mut holes: Vec<Hole> = Vec::new();
        for (output, &(_, is_plain)) in bits.iter().enumerate() {
            if is_plain {
                continue;
            }
            for value in [false, true] {
                let clause = OutputClause { output, value };
                let solution =
                    problem.take_out(clause, Engine::Repair, most + 1 - holes.len(), &budget);
                for clause in &solution.clauses {
                    let mut hole: Hole = clause
                        .iter()
                        .map(|&(at, value)| (positions[at], !value))
                        .collect();
                    hole.sort_unstable();
                    holes.push(hole);
                }
                let is_shaped = holes.len() > MAX_SHAPING_HOLES
                    && share_lost(holes.iter().map(Vec::len)) > LARGEST_SHARE_LOST;
                if is_shaped || holes.len() > most {
                    return Some(Vec::new());
                }
                if !solution.complete {
                    return None;
                }
            }
        }
        Some(holes)
    }
}
