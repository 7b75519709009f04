//! Inputs that give the focus of a window as much of a random value as it can take.

use fastrand::Rng;

use super::context::Context;
use super::data_word::{MIN_DATA_WIDTH, Window};
use crate::engine::aig::{Edge, Encoder, Justifier};
use crate::engine::sat::{Answer, Budget};

const TICKS: u64 = 1_000_000;
const TICKS_PER_BIT: u64 = 4_000;
const QUICK_TICKS: u64 = 50_000;
/// Only to load more would take longer than the search may.
const MAX_GATES_FOR_CADICAL: usize = 20_000;
/// If the whole value is too hard, so many bits of it may still open the way that data takes.
const NARROW_FIELD: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Whole,
    /// The other bits cannot be given with these.
    Part,
    /// It was too hard to tell whether they can.
    Unknown,
}

/// The inputs, and how much of the value they give, from the lowest bit up.
pub fn steer(context: &Context, window: &Window, rng: &mut Rng) -> Option<(Vec<bool>, Reach)> {
    let outputs = &window.aig.outputs;
    // Each pair of bits has a 0 and a 1, which keeps the value away from the usual special ones.
    let pairs: Vec<bool> = outputs.chunks(2).map(|_| rng.bool()).collect();
    let bit = |(at, output): (usize, &Edge)| output.equals(pairs[at / 2] ^ (at % 2 == 0));
    let mut wanted: Vec<Edge> = outputs.iter().enumerate().map(bit).collect();
    wanted.retain(|bit| bit.as_constant().is_none());
    if wanted.len() < MIN_DATA_WIDTH {
        return None;
    }
    let budget = context.budget(TICKS + TICKS_PER_BIT * wanted.len() as u64);
    let mut solvers = Solvers {
        window,
        quick: Justifier::new(&window.aig, 0),
        strong: Encoder::default(),
    };
    let mut is_narrowed = false;
    loop {
        let half = budget.ticks_left() / 2;
        match budget.with_at_most(half, |share| solvers.solve(&wanted, share)) {
            Some(Ok(inputs)) if is_narrowed => return Some((inputs, Reach::Unknown)),
            Some(Ok(inputs)) if wanted.len() < outputs.len() => return Some((inputs, Reach::Part)),
            Some(Ok(inputs)) => return Some((inputs, Reach::Whole)),
            Some(Err(conflict)) => {
                wanted.remove(wanted.iter().rposition(|bit| conflict.contains(bit))?);
            }
            None if wanted.len() > NARROW_FIELD => {
                wanted.truncate(NARROW_FIELD);
                is_narrowed = true;
            }
            None => {
                context.count_undecided(1);
                return None;
            }
        }
    }
}

struct Solvers<'w> {
    window: &'w Window,
    quick: Justifier,
    strong: Encoder,
}

impl Solvers<'_> {
    /// The inputs that make all of `wanted` true, or some of them that conflict. `None` if the budget ran out.
    fn solve(&mut self, wanted: &[Edge], budget: &Budget) -> Option<Result<Vec<bool>, Vec<Edge>>> {
        let aig = &self.window.aig;
        let inputs = aig.inputs().iter();
        let is_huge = aig.nodes().len() > MAX_GATES_FOR_CADICAL;
        // Loading a large window into CaDiCaL takes far longer than the usual question does.
        let quick_ticks = if is_huge { TICKS / 2 } else { QUICK_TICKS };
        match budget.with_at_most(quick_ticks, |share| self.quick.solve(wanted, share)) {
            Answer::Sat => return Some(Ok(inputs.map(|&input| self.quick.holds(input)).collect())),
            Answer::Unsat => return Some(Err(self.quick.core().to_vec())),
            Answer::Unknown if is_huge => return None,
            Answer::Unknown => {}
        }
        match self.strong.solve(aig, wanted, budget) {
            Answer::Sat => Some(Ok(inputs
                .map(|&input| self.strong.value(input) == Some(true))
                .collect())),
            Answer::Unsat => Some(Err(self.strong.core(wanted))),
            Answer::Unknown => None,
        }
    }
}
