//! A pair of values that two words never hold together, as one has a say in what the other is given.

use super::{Gap, about_pair};
use crate::engine::aig::Edge;
use crate::lint::context::Context;
use crate::lint::data;
use crate::lint::data_word::{DataWord, MIN_DATA_WIDTH, Window, focus_of};
use crate::lint::formula::{Formula, edge};
use crate::lint::words::Pattern;
use crate::netlist::map::Signal;

/// Of plain registers; each pair costs a PQE problem.
const MAX_GUARDED_PAIRS: usize = 16;
/// More gaps than this in a pair are an ordering or an exclusion that was built on purpose.
const MAX_HOLES: usize = 4;

/// Pairs where one word has a say in what the other is given, or is its next stage.
pub fn guarded_pairs<'w>(
    context: &Context,
    words: &'w [DataWord],
) -> Vec<(&'w DataWord, &'w DataWord)> {
    let circuit = &context.circuit.aig;
    let guards = |word: &DataWord, guard: &DataWord| {
        let is_read = |leaf: Edge| {
            word.load
                .witness
                .iter()
                .any(|read| read.node() == leaf.node())
        };
        let is_stored = |leaf: Edge| word.load.field.iter().any(|&(_, source)| source == leaf);
        guard
            .load
            .field
            .iter()
            .map(|&(bit, _)| edge(circuit, context.map.signals[guard.signal].bits[bit]))
            .all(|leaf| is_read(leaf) && !is_stored(leaf))
    };
    let feeds = |from: &DataWord, to: &DataWord| to.source == Some(from.signal);
    let is_guarded = |(a, b): &(&DataWord, &DataWord)| {
        guards(a, b) || guards(b, a) || feeds(a, b) || feeds(b, a)
    };
    let groups = data::by_memory(context, words);
    let registers: Vec<&DataWord> = groups
        .iter()
        .filter(|group| group.len() == 1)
        .map(|group| &group[0])
        .collect();
    let among_registers = registers
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| registers[at + 1..].iter().map(move |&b| (a, b)));
    // Another register may stand between two words of a memory, so its first neighbours are always tried.
    let neighbours = groups
        .iter()
        .flat_map(|group| group.iter().skip(1).take(2).map(|other| (&group[0], other)));
    neighbours
        .chain(among_registers.filter(is_guarded).take(MAX_GUARDED_PAIRS))
        .collect()
}

pub fn lost_pairs(context: &Context, a: &Signal, b: &Signal) -> Vec<Gap> {
    let Some(window) = Window::of_two_cycles(context, &[focus_of(a), focus_of(b)].concat()) else {
        return Vec::new();
    };
    let width = focus_of(a).len();
    let holes = window
        .load(context)
        .and_then(|load| window.holes(context, &load, MAX_HOLES));
    let gap = |hole: Vec<(usize, bool)>| {
        let (of_a, of_b) = Pattern(hole).split_at(width);
        let message = format!(
            "`{}` can never hold {} while `{}` holds {}",
            a.name,
            of_a.describe(a),
            b.name,
            of_b.describe(b)
        );
        let invariant = format!("{} || {}", of_a.test(a, false), of_b.test(b, false));
        let halves = vec![of_a.formula(a), of_b.formula(b)];
        let suspicion = about_pair(a, b, Formula::All(halves.clone()), message, invariant);
        (of_a.0.len().min(of_b.0.len()) >= MIN_DATA_WIDTH).then_some(Gap { suspicion, halves })
    };
    holes.into_iter().flatten().filter_map(gap).collect()
}
