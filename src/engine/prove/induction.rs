//! Joint induction: the part of a set of guessed clauses that keeps itself true.
//!
//! Each clause is checked for one step with all surviving guesses assumed. One that fails is dropped,
//! and those whose proof used it are checked again. What remains holds initially and is closed under
//! "needs", so it is inductive. A guess that nobody wants or needs is never checked.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::system::System;
use crate::engine::aig::{Aig, Copier, Edge, Justifier, Simulator, every_lane};
use crate::engine::sat::{Answer, Budget};

const LOOKAHEAD: usize = 200;

/// The first queries teach the solver what makes the later ones cheap, and one that gives up takes along
/// every guess that needs it. So a query may borrow the effort of one guess in this many.
const GUESSES_PER_LENDER: u64 = 4;

/// With this many guesses, a failed step is simulated on for some cycles, to reject more of them at once.
const GUESSES_WORTH_SIMULATING: usize = 32;
const FOLLOWED_CYCLES: usize = 4;
/// A simulation that rejects fewer guesses costs more than their queries, and the next is put off.
const REJECTIONS_WORTH_SIMULATING: usize = 8;
const LONGEST_PAUSE: usize = 64;

/// A clause that holds in every reachable cycle.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub clause: Vec<Edge>,
    /// The invariants that, if true in one cycle, make this one true in the next.
    pub needs: Vec<usize>,
}

/// The circuit, with a second copy of the logic that the goals and helpers read in the next cycle.
pub struct Induction<'a> {
    system: &'a System<'a>,
    aig: Aig,
    next: Copier,
}

/// New invariants, numbered on from the known ones.
pub struct Survivors {
    pub invariants: Vec<Invariant>,
    /// For each guess, its number if it was proved.
    pub numbers: Vec<Option<usize>>,
}

impl<'a> Induction<'a> {
    pub fn new(system: &'a System<'a>, roots: impl Iterator<Item = Edge>) -> Induction<'a> {
        let mut aig = system.aig.clone();
        let mut next = Copier::default();
        for latch in system.aig.latches() {
            next.substitute(latch.state, latch.next);
        }
        for edge in roots
            .flat_map(|root| system.clause_against(root))
            .chain([system.allowed])
        {
            next.copy(&system.aig, &mut aig, edge, |to, _| to.add_input());
        }
        Induction { system, aig, next }
    }

    /// Tries to prove the first `wanted` guesses, with a share of `ticks` of the budget for each query.
    pub fn prove(
        &self,
        known: &[Invariant],
        guesses: &[Vec<Edge>],
        wanted: usize,
        ticks: u64,
        budget: &Budget,
    ) -> Survivors {
        let stop = budget.stop();
        let mut solver = Justifier::widening(&self.aig, LOOKAHEAD);

        let mut ledger = Ledger::new(known, guesses, wanted);
        for (alive, guess) in ledger.alive[known.len()..].iter_mut().zip(guesses) {
            *alive = budget.with_at_most(ticks, |share| {
                self.holds_initially(&mut solver, guess, share)
            });
        }
        let selectors: Vec<Edge> = ledger
            .clauses
            .iter()
            .map(|it| add_hypothesis(&mut solver, it))
            .collect();
        let all_shares = ticks.saturating_mul(wanted as u64).min(budget.ticks_left());
        let mut credit = all_shares / GUESSES_PER_LENDER;
        let mut simulator = None;
        let mut rng = Rng::with_seed(0);
        let mut pause = 0;
        let mut answers_to_skip = 0;
        while let Some(at) = ledger.next_to_check()
            && !stop.is_requested()
        {
            let mut assumptions = self.broken_next(ledger.clauses[at]);
            assumptions.push(selectors[at]);
            assumptions.extend(ledger.living().map(|it| selectors[it]));
            match budget.with_at_most(ticks.max(credit), |share| solver.solve(&assumptions, share))
            {
                Answer::Unsat => {
                    let core = solver
                        .core()
                        .iter()
                        .filter_map(|edge| selectors.binary_search(edge).ok());
                    ledger.accept(at, core.collect());
                }
                Answer::Sat if answers_to_skip > 0 => {
                    answers_to_skip -= 1;
                    ledger.reject(at);
                }
                Answer::Sat if guesses.len() >= GUESSES_WORTH_SIMULATING => {
                    let living = ledger.living().count();
                    let simulator =
                        simulator.get_or_insert_with(|| Simulator::new(&self.system.aig));
                    self.follow_model(&solver, simulator, &mut rng, &mut ledger);
                    ledger.reject(at);
                    let has_paid = living - ledger.living().count() >= REJECTIONS_WORTH_SIMULATING;
                    pause = if has_paid {
                        0
                    } else {
                        (2 * pause + 1).min(LONGEST_PAUSE)
                    };
                    answers_to_skip = pause;
                }
                Answer::Sat => ledger.reject(at),
                Answer::Unknown => {
                    credit /= 2;
                    ledger.reject(at);
                }
            }
        }
        // Until the last check, a proof may lean on a guess that will fail.
        if stop.is_requested() {
            ledger.needs.fill(None);
        }
        renumber(known.len(), guesses, ledger.needs.split_off(known.len()))
    }

    /// Rejects every guess that fails soon after the solver's model. The guesses that keep themselves
    /// true hold in that state, so they hold in all that follow it.
    fn follow_model(
        &self,
        solver: &Justifier,
        simulator: &mut Simulator,
        rng: &mut Rng,
        ledger: &mut Ledger,
    ) {
        let aig = &self.system.aig;
        let lanes_of = |leaf: Edge, open: u64| match (solver.holds(leaf), solver.holds(!leaf)) {
            (false, false) => open,
            (one, _) => every_lane(one),
        };
        for latch in aig.latches() {
            // The solver takes the guesses to be satisfied by the initial values of open latches.
            let initial = every_lane(latch.init == Some(true));
            let is_mentioned = ledger.mentioned.contains(&latch.state.node());
            simulator.set(
                latch.state,
                lanes_of(
                    latch.state,
                    if is_mentioned { initial } else { rng.u64(..) },
                ),
            );
        }
        let mut valid = u64::MAX;
        for cycle in 0..=FOLLOWED_CYCLES {
            for &input in aig.inputs() {
                simulator.set(
                    input,
                    if cycle == 0 {
                        lanes_of(input, rng.u64(..))
                    } else {
                        rng.u64(..)
                    },
                );
            }
            simulator.evaluate();
            valid &= simulator.value(self.system.allowed);
            for at in ledger.living().collect::<Vec<usize>>() {
                let holds = ledger.clauses[at]
                    .iter()
                    .fold(0, |lanes, &edge| lanes | simulator.value(edge));
                if cycle == 0 {
                    valid &= holds;
                } else if valid & !holds != 0 {
                    ledger.reject(at);
                }
            }
            simulator.clock(u64::MAX);
        }
    }

    fn holds_initially(&self, solver: &mut Justifier, clause: &[Edge], budget: &Budget) -> bool {
        clause.iter().any(|&edge| self.system.starts_true(edge)) || {
            let mut assumptions = vec![solver.at_start()];
            assumptions.extend(
                clause
                    .iter()
                    .map(|&edge| !edge)
                    .chain([self.system.allowed]),
            );
            solver.solve(&assumptions, budget) == Answer::Unsat
        }
    }

    /// Says that both cycles meet the constraints, and that `clause` is false in the second.
    fn broken_next(&self, clause: &[Edge]) -> Vec<Edge> {
        let later = clause
            .iter()
            .map(|&edge| !edge)
            .chain([self.system.allowed]);
        later
            .filter_map(|edge| self.next.image(edge))
            .chain([self.system.allowed])
            .collect()
    }
}

/// The known invariants followed by the guesses, and how far each has come.
struct Ledger<'c> {
    known: usize,
    clauses: Vec<&'c [Edge]>,
    /// The nodes in the clauses.
    mentioned: FxHashSet<usize>,
    alive: Vec<bool>,
    /// For each guess that has passed its check, the clauses that it used.
    needs: Vec<Option<Vec<usize>>>,
    users: Vec<Vec<usize>>,
    pending: Vec<usize>,
}

impl<'c> Ledger<'c> {
    fn new(known: &'c [Invariant], guesses: &'c [Vec<Edge>], wanted: usize) -> Ledger<'c> {
        let clauses: Vec<&[Edge]> = known
            .iter()
            .map(|it| &it.clause)
            .chain(guesses)
            .map(|it| &it[..])
            .collect();
        Ledger {
            mentioned: clauses
                .iter()
                .copied()
                .flatten()
                .map(|edge| edge.node())
                .collect(),
            known: known.len(),
            alive: vec![true; clauses.len()],
            needs: vec![None; clauses.len()],
            users: vec![Vec::new(); clauses.len()],
            pending: (known.len()..known.len() + wanted).rev().collect(),
            clauses,
        }
    }

    fn living(&self) -> impl Iterator<Item = usize> {
        (0..self.clauses.len()).filter(|&at| self.alive[at])
    }

    fn next_to_check(&mut self) -> Option<usize> {
        std::iter::from_fn(|| self.pending.pop())
            .find(|&at| at >= self.known && self.alive[at] && self.needs[at].is_none())
    }

    fn accept(&mut self, at: usize, needs: Vec<usize>) {
        for &need in &needs {
            self.users[need].push(at);
        }
        self.pending.extend(&needs);
        self.needs[at] = Some(needs);
    }

    fn reject(&mut self, at: usize) {
        (self.alive[at], self.needs[at]) = (false, None);
        for user in std::mem::take(&mut self.users[at]) {
            self.pending.extend(
                self.needs[user]
                    .take_if(|needs| needs.contains(&at))
                    .map(|_| user),
            );
        }
    }
}

fn add_hypothesis(solver: &mut Justifier, clause: &[Edge]) -> Edge {
    let selector = solver.new_selector();
    solver.add_clause(&[clause, &[!selector]].concat());
    selector
}

fn renumber(known: usize, guesses: &[Vec<Edge>], needs: Vec<Option<Vec<usize>>>) -> Survivors {
    let mut unused = known..;
    let numbers: Vec<Option<usize>> = needs
        .iter()
        .map(|needs| needs.as_ref().and_then(|_| unused.next()))
        .collect();
    let number = |need: usize| {
        if need < known {
            Some(need)
        } else {
            numbers[need - known]
        }
    };
    let invariant = |(clause, needs): (&Vec<Edge>, Option<Vec<usize>>)| {
        Some(Invariant {
            needs: needs?.into_iter().filter_map(number).collect(),
            clause: clause.clone(),
        })
    };
    Survivors {
        invariants: guesses.iter().zip(needs).filter_map(invariant).collect(),
        numbers,
    }
}

/// The given invariants and all that they need, in order.
pub fn closure(invariants: &[Invariant], roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut needed = vec![false; invariants.len()];
    let mut stack: Vec<usize> = roots.into_iter().collect();
    while let Some(at) = stack.pop() {
        if !std::mem::replace(&mut needed[at], true) {
            stack.extend(&invariants[at].needs);
        }
    }
    (0..invariants.len()).filter(|&at| needed[at]).collect()
}
