//! Inputs that give the focus of a window as much of a random value as it can take.

use fastrand::Rng;

use super::context::Context;
use super::data_word::{MIN_DATA_WIDTH, Window};
use crate::engine::aig::{Edge, Encoder, Justifier};
use crate::engine::sat::{Answer, Budget};

const TICKS: u64 = 1_000_000;
const TICKS_PER_BIT: u64 = 4_000;
const QUICK_TICKS: u64 = 50_000;
const GATES_OF_HUGE_WINDOW: usize = 20_000;
/// If the whole value is too hard, so many bits of it may still open the way that data takes.
const NARROW_FIELD: usize = 8;
const FEW_CONFLICTS: usize = 4;
/// A vector that holds an array takes one element at a time, so every second bit of the others is a conflict.
/// An extended sign gives fewer than this.
const MOST_CONFLICTS: usize = 36;

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Whole,
    /// Other bits cannot be given with these.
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
        prefers_strong: false,
    };
    // All bits are asked for at once. If that is hard, or many conflict, a few are asked for, and then ever more.
    let mut asked = wanted.len();
    let mut for_fewer = None;
    let mut conflicts = 0;
    loop {
        let half = budget.ticks_left() / 2;
        match budget.with_at_most(half, |share| solvers.solve(&wanted[..asked], share)) {
            Some(Ok(inputs)) if asked < wanted.len() => {
                for_fewer = Some(inputs);
                asked = wanted.len().min(asked + NARROW_FIELD.max(asked / 2));
            }
            Some(Ok(inputs)) if asked == outputs.len() => {
                return Some((inputs, Reach::Whole));
            }
            Some(Ok(inputs)) => return Some((inputs, Reach::Part)),
            Some(Err(conflict)) => {
                let is_in_conflict = |bit: &Edge| conflict.contains(bit);
                wanted.remove(wanted[..asked].iter().rposition(is_in_conflict)?);
                asked -= 1;
                conflicts += 1;
                solvers.prefers_strong |= conflicts == 2 * FEW_CONFLICTS;
                match for_fewer {
                    None if conflicts == FEW_CONFLICTS => asked = asked.min(NARROW_FIELD),
                    Some(inputs) if conflicts >= MOST_CONFLICTS => {
                        return Some((inputs, Reach::Part));
                    }
                    _ => {}
                }
            }
            None if for_fewer.is_none() && asked > NARROW_FIELD => asked = NARROW_FIELD,
            None => {
                context.count_undecided(usize::from(for_fewer.is_none()));
                return Some((for_fewer?, Reach::Unknown));
            }
        }
    }
}

/// The inputs that make all the wanted bits true, or some of those bits that conflict.
type Answered = Result<Vec<bool>, Vec<Edge>>;

struct Solvers<'w> {
    window: &'w Window,
    quick: Justifier,
    strong: Encoder,
    /// The quick solver starts afresh for each question, while CaDiCaL keeps what the lower bits imply.
    prefers_strong: bool,
}

impl Solvers<'_> {
    /// `None` if the budget ran out.
    fn solve(&mut self, wanted: &[Edge], budget: &Budget) -> Option<Answered> {
        if !self.prefers_strong {
            // Loading a large window into CaDiCaL takes far longer than the usual question does.
            let is_huge = self.window.aig.nodes().len() > GATES_OF_HUGE_WINDOW;
            let ticks = if is_huge { TICKS / 4 } else { QUICK_TICKS };
            if let Some(answer) = self.solve_quickly(wanted, ticks, budget) {
                return Some(answer);
            }
            self.prefers_strong = true;
        }
        self.solve_strongly(wanted, budget)
    }

    fn solve_quickly(&mut self, wanted: &[Edge], ticks: u64, budget: &Budget) -> Option<Answered> {
        let inputs = self.window.aig.inputs().iter();
        match budget.with_at_most(ticks, |share| self.quick.solve(wanted, share)) {
            Answer::Sat => Some(Ok(inputs.map(|&input| self.quick.holds(input)).collect())),
            Answer::Unsat => Some(Err(self.quick.core().to_vec())),
            Answer::Unknown => None,
        }
    }

    fn solve_strongly(&mut self, wanted: &[Edge], budget: &Budget) -> Option<Answered> {
        let aig = &self.window.aig;
        match self.strong.solve(aig, wanted, budget) {
            Answer::Sat => {
                let is_set = |&input: &Edge| self.strong.value(input) == Some(true);
                Some(Ok(aig.inputs().iter().map(is_set).collect()))
            }
            Answer::Unsat => Some(Err(self.strong.core(wanted))),
            Answer::Unknown => None,
        }
    }
}
