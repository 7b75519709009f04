//! IC3 (Bradley, 2011), in the form of Eén, Mishchenko and Brayton (2011).
//!
//! Frame k is a set of lemmas that hold for the first k steps. A state that leads to the goal is
//! traced back until it meets the initial states, or is shown to have no predecessor in the frame
//! before; then a lemma excludes it and as many of its like as possible. When every lemma of some
//! frame also holds in the next, they are inductive, and they exclude the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::explore::Script;
use super::induction::Invariant;
use super::system::System;
use crate::engine::aig::{ClauseId, Edge, Justifier};
use crate::engine::sat::{Answer, Budget};

const LOOKAHEAD: usize = 200;

/// A lemma is taken as it is once this many edges in a row could not be dropped.
const MOST_FAILED_DROPS: u32 = 3;

/// Latch edges that are all true, sorted.
type Cube = Vec<Edge>;

/// How one try at a goal ends.
pub enum Attempt<Lemmas = Vec<Vec<Edge>>> {
    /// Clauses that, with the known invariants, are inductive and exclude the goal.
    Holds(Lemmas),
    Fails(Script),
    OutOfBudget(Progress),
}

/// The cubes that each frame excludes, from which a later try can go on.
#[derive(Clone, Default)]
pub struct Progress(Vec<Vec<Cube>>);

impl Progress {
    /// The lemmas of the last two frames. They have lasted longest, so some are likely to be invariants.
    pub fn latest_lemmas(&self) -> impl Iterator<Item = Vec<Edge>> {
        self.0.iter().rev().take(2).flatten().map(negated)
    }
}

pub fn check(
    system: &System,
    known: &[Invariant],
    goal: Edge,
    from: &Progress,
    budget: &Budget,
) -> Attempt {
    let mut ic3 = Ic3::new(system, known, budget);
    for (frame, cubes) in from.0.iter().enumerate().skip(1) {
        ic3.open_frame();
        cubes.iter().for_each(|cube| ic3.store(frame, cube.clone()));
    }
    loop {
        if let Err(outcome) = ic3.exclude(goal).and_then(|()| ic3.advance()) {
            return outcome;
        }
    }
}

struct Lemma {
    excluded: Cube,
    clause: Option<ClauseId>,
}

struct Frame {
    /// Switches on this frame's lemmas and those of all later frames.
    selector: Edge,
    /// The lemmas that are not known to hold in the next frame.
    lemmas: Vec<Lemma>,
}

/// States that all lead to the goal.
struct Obligation {
    cube: Cube,
    inputs: Vec<Edge>,
    successor: Option<usize>,
}

struct Ic3<'a> {
    system: &'a System<'a>,
    budget: &'a Budget,
    solver: Justifier,
    frames: Vec<Frame>,
    /// How many lemmas each latch edge has been in. Rare ones are the first to be dropped.
    uses: FxHashMap<Edge, u32>,
}

impl<'a> Ic3<'a> {
    fn new(system: &'a System<'a>, known: &[Invariant], budget: &'a Budget) -> Ic3<'a> {
        let mut solver = Justifier::widening(&system.aig, LOOKAHEAD);
        for invariant in known
            .iter()
            .filter(|it| it.clause.iter().all(|&edge| system.is_latch(edge)))
        {
            solver.add_hint(&[&invariant.clause[..], &[!system.allowed]].concat());
        }
        let frames = vec![Frame {
            selector: solver.at_start(),
            lemmas: Vec::new(),
        }];
        Ic3 {
            system,
            budget,
            solver,
            frames,
            uses: FxHashMap::default(),
        }
    }

    /// Strengthens the frames until the last one excludes `goal`.
    fn exclude(&mut self, goal: Edge) -> Result<(), Attempt> {
        let last = self.frames.len() - 1;
        while self.is_possible(last, &[goal], None)? {
            let mut obligations = vec![self.obligation(&[goal], None)];
            // The lowest frame comes first, and within it the newest obligation.
            let mut queue = BinaryHeap::from([(Reverse(last), 0)]);
            while let Some((Reverse(frame), at)) = queue.pop() {
                let cube = &obligations[at].cube;
                if !self.excludes_initial(cube) {
                    return Err(Attempt::Fails(script(&obligations, at)));
                }
                if let Some(safe_until) = self.block(frame, cube)? {
                    if safe_until < last {
                        queue.push((Reverse(safe_until + 1), at));
                    }
                } else {
                    obligations.push(self.obligation(&self.next(cube), Some(at)));
                    queue.extend([
                        (Reverse(frame), at),
                        (Reverse(frame - 1), obligations.len() - 1),
                    ]);
                }
            }
        }
        Ok(())
    }

    /// Excludes `cube` from `frame`, and returns the last frame that now excludes it.
    /// On `None`, the solver holds a predecessor.
    fn block(&mut self, frame: usize, cube: &Cube) -> Result<Option<usize>, Attempt> {
        let covers = |frame: &Frame| {
            frame
                .lemmas
                .iter()
                .any(|lemma| is_subset(&lemma.excluded, cube))
        };
        self.budget.charge(
            self.frames[frame..]
                .iter()
                .map(|it| 1 + it.lemmas.len() as u64)
                .sum(),
        );
        if let Some(offset) = self.frames[frame..].iter().rposition(covers) {
            return Ok(Some(frame + offset));
        }
        let Some(core) = self.unreachable_part(frame, cube)? else {
            return Ok(None);
        };
        let mut cube = self.generalise(frame, core)?;
        let mut frame = frame;
        while frame + 1 < self.frames.len() {
            let Some(core) = self.unreachable_part(frame + 1, &cube)? else {
                break;
            };
            (frame, cube) = (frame + 1, core);
        }
        self.add_lemma(frame, cube);
        Ok(Some(frame))
    }

    fn generalise(&mut self, frame: usize, mut cube: Cube) -> Result<Cube, Attempt> {
        let mut order = cube.clone();
        let mut failures = 0;
        order.sort_by_key(|edge| self.uses.get(edge));
        for edge in order {
            let smaller: Cube = cube
                .iter()
                .copied()
                .filter(|&other| other != edge)
                .collect();
            if smaller.len() < cube.len() && self.excludes_initial(&smaller) {
                match self.unreachable_part(frame, &smaller)? {
                    Some(part) => (cube, failures) = (part, 0),
                    None => failures += 1,
                }
            }
            if failures == MOST_FAILED_DROPS {
                break;
            }
        }
        Ok(cube)
    }

    /// Opens a frame, and moves each lemma as far on as it holds.
    fn advance(&mut self) -> Result<(), Attempt> {
        self.open_frame();
        for frame in 1..self.frames.len() - 1 {
            let cubes: Vec<Cube> = self.frames[frame]
                .lemmas
                .iter()
                .map(|it| it.excluded.clone())
                .collect();
            for cube in cubes {
                if self.frames[frame]
                    .lemmas
                    .iter()
                    .any(|lemma| lemma.excluded == cube)
                    && let Some(core) = self.unreachable_part(frame + 1, &cube)?
                {
                    self.add_lemma(frame + 1, core);
                }
            }
            if self.frames[frame].lemmas.is_empty() {
                let lemmas = self.frames[frame..].iter().flat_map(|frame| &frame.lemmas);
                return Err(Attempt::Holds(
                    lemmas.map(|lemma| negated(&lemma.excluded)).collect(),
                ));
            }
        }
        Ok(())
    }

    fn open_frame(&mut self) {
        let selector = self.solver.new_selector();
        self.solver
            .add_clause(&[!self.frames[self.frames.len() - 1].selector, selector]);
        self.frames.push(Frame {
            selector,
            lemmas: Vec::new(),
        });
    }

    fn progress(&self) -> Progress {
        let cubes = |frame: &Frame| {
            frame
                .lemmas
                .iter()
                .map(|lemma| lemma.excluded.clone())
                .collect()
        };
        Progress(self.frames.iter().map(cubes).collect())
    }

    fn add_lemma(&mut self, frame: usize, excluded: Cube) {
        for earlier in &mut self.frames[..=frame] {
            self.budget.charge(earlier.lemmas.len() as u64);
            let weaker = earlier
                .lemmas
                .extract_if(.., |lemma| is_subset(&excluded, &lemma.excluded));
            for clause in weaker.filter_map(|lemma| lemma.clause) {
                self.solver.remove_clause(clause);
            }
        }
        self.store(frame, excluded);
    }

    fn store(&mut self, frame: usize, excluded: Cube) {
        for &edge in &excluded {
            *self.uses.entry(edge).or_default() += 1;
        }
        let clause = self
            .solver
            .add_clause(&[negated(&excluded), vec![!self.frames[frame].selector]].concat());
        self.frames[frame].lemmas.push(Lemma { excluded, clause });
    }

    /// If no step from the frame before enters `cube` from outside, the part of it that shows so.
    fn unreachable_part(&mut self, frame: usize, cube: &Cube) -> Result<Option<Cube>, Attempt> {
        let next = self.next(cube);
        if self.is_possible(frame - 1, &next, Some(&negated(cube)))? {
            return Ok(None);
        }
        let needed = cube
            .iter()
            .zip(&next)
            .filter(|(_, next)| self.solver.core().contains(next));
        let mut part: Cube = needed.map(|(&edge, _)| edge).collect();
        if !self.excludes_initial(&part) {
            part.extend(cube.iter().find(|&&edge| self.system.starts_true(!edge)));
            part.sort_unstable();
        }
        Ok(Some(part))
    }

    fn is_possible(
        &mut self,
        frame: usize,
        wanted: &[Edge],
        clause: Option<&[Edge]>,
    ) -> Result<bool, Attempt> {
        let assumptions = [&[self.frames[frame].selector, self.system.allowed], wanted].concat();
        let answer = match clause {
            Some(clause) => self.solver.solve_with(&assumptions, clause, self.budget),
            None => self.solver.solve(&assumptions, self.budget),
        };
        if answer == Answer::Unknown {
            Err(Attempt::OutOfBudget(self.progress()))
        } else {
            Ok(answer == Answer::Sat)
        }
    }

    /// The states and inputs that, like the solver's model, make `wanted` true.
    fn obligation(&mut self, wanted: &[Edge], successor: Option<usize>) -> Obligation {
        let causes = self
            .solver
            .causes(&[wanted, &[self.system.allowed]].concat());
        let (cube, inputs) = causes
            .into_iter()
            .partition(|&edge| self.system.is_latch(edge));
        Obligation {
            cube,
            inputs,
            successor,
        }
    }

    fn next(&self, cube: &Cube) -> Vec<Edge> {
        let aig = &self.system.aig;
        let next = |&edge: &Edge| {
            Some(
                aig.latches()[aig.latch_index(edge)?]
                    .next
                    .negate_if(edge.is_negated()),
            )
        };
        cube.iter().filter_map(next).collect()
    }

    fn excludes_initial(&self, cube: &Cube) -> bool {
        cube.iter().any(|&edge| self.system.starts_true(!edge))
    }
}

fn script(obligations: &[Obligation], first: usize) -> Script {
    let chain = std::iter::successors(Some(first), |&at| obligations[at].successor);
    let mut cycles: Vec<Vec<Edge>> = chain.map(|at| obligations[at].inputs.clone()).collect();
    cycles[0].extend(&obligations[first].cube);
    Script { from: None, cycles }
}

fn negated(cube: &Cube) -> Vec<Edge> {
    cube.iter().map(|&edge| !edge).collect()
}

fn is_subset(small: &Cube, large: &Cube) -> bool {
    small.len() <= large.len() && small.iter().all(|edge| large.binary_search(edge).is_ok())
}
