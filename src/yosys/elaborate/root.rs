//! One root: which parameters it is elaborated with, and how long that may take.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::attempt::{Attempt, Failure};
use super::diagnose::misses_a_name;
use super::placeholders::{self, Placeholder, Placeholders};
use super::plan::Frontend;
use super::runner::{Built, Runner};
use crate::base::Problem;
use crate::project::reach;

pub struct Roots<'a> {
    pub runner: Runner<'a>,
    /// For each module that was given the full limits on its own, how it exceeded them, if it did.
    overruns: Mutex<BTreeMap<usize, Option<Problem>>>,
}

impl<'a> Roots<'a> {
    pub fn new(runner: Runner<'a>) -> Roots<'a> {
        Roots {
            runner,
            overruns: Mutex::default(),
        }
    }

    /// Gives up early on a module that is slow, so that it holds up no other.
    pub fn quickly(&self, root: usize) -> Result<Built, Failure> {
        let mut attempt = Attempt::new(root, self.runner.project.config.limits);
        attempt.limits = self.runner.limits_of_first_try();
        self.with_usable_parameters(&attempt)
    }

    /// For a root that is run only for the parameters that it gives to modules below it. The `spare`
    /// ones are black boxes, and nothing is guessed, as a guess gives no parameters of the project's.
    pub fn for_parameters(&self, root: usize, spare: &[usize]) -> Result<Built, Failure> {
        let project = self.runner.project;
        let node = &project.nodes[root];
        let placeholders = Placeholders::of(&project.nodes, root);
        let mut attempt = Attempt::new(root, self.runner.limits_of_first_try());
        if !placeholders.certain.is_empty() {
            let problem = Problem::new("its defaults are placeholders");
            return match self.with_default_types(&attempt, &placeholders)? {
                Some(built) if !self.has_lost_a_child(&attempt, &built)? => Ok(built),
                Some(_) => self.quickly(root),
                None => Err(Failure::Fault(problem)),
            };
        }
        for &id in spare {
            attempt.bar(id, &Problem::new("no checked module needs it"));
        }
        let plan = self.runner.plan(&attempt)?;
        self.runner.prepare(&plan);
        let boxes = plan.boxed.len();
        let mut children = node.children.iter().flatten();
        let is_whole = !children.any(|&child| {
            spare.contains(&child) && project.nodes[child].unit.simulation_only.is_none()
        });
        match self.runner.attempt(attempt) {
            Ok(built) if built.plan.boxed.len() == boxes && built.plan.slang_refusal.is_none() => {
                Ok(built)
            }
            Err(Failure::Fault(problem)) if is_whole => Err(Failure::Fault(problem)),
            // A black box of ours may be what went wrong.
            _ => self.quickly(root),
        }
    }

    /// With the full limits. A module below that exceeds them becomes a black box.
    pub fn patiently(&self, root: usize) -> Result<Built, Failure> {
        let nodes = &self.runner.project.nodes;
        let below = |id: usize| reach([id], |id| nodes[id].children.iter().flatten().copied());
        let mut attempt = Attempt::new(root, self.runner.project.config.limits);
        let mut with_defaults = Vec::from_iter(below(root));
        with_defaults.retain(|&id| id != root && nodes[id].governors.is_empty());
        with_defaults.sort_by_cached_key(|&id| below(id).len());
        for id in with_defaults {
            let alone = Attempt {
                root: id,
                ..attempt.clone()
            };
            if let Some(problem) = self.overrun(&alone) {
                attempt.bar(id, &problem);
            }
        }
        let result = self.with_usable_parameters(&attempt);
        let Err(Failure::OverLimit(problem)) = &result else {
            return result;
        };
        let possible = Placeholders::of(nodes, root).possible;
        if let Some(built) = self.guess(&attempt, &possible, None)? {
            return Ok(built);
        }
        if let Some(built) = self.runner.without_a_child(&attempt, problem)? {
            return Ok(built);
        }
        self.remember(root, Some(problem.clone()));
        Err(Failure::Fault(self.runner.explain(root, problem.clone())))
    }

    fn overrun(&self, attempt: &Attempt) -> Option<Problem> {
        let overruns = self.overruns.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = overruns.get(&attempt.root) {
            return known.clone();
        }
        drop(overruns);
        let found = match self.with_usable_parameters(attempt) {
            Err(Failure::OverLimit(problem)) => Some(problem),
            _ => None,
        };
        self.remember(attempt.root, found.clone());
        found
    }

    fn remember(&self, root: usize, overrun: Option<Problem>) {
        let mut overruns = self.overruns.lock().unwrap_or_else(PoisonError::into_inner);
        overruns.insert(root, overrun);
    }

    /// With its defaults, unless they are placeholders.
    fn with_usable_parameters(&self, attempt: &Attempt) -> Result<Built, Failure> {
        let nodes = &self.runner.project.nodes;
        self.runner.prepare(&self.runner.plan(attempt)?);
        let placeholders = Placeholders::of(nodes, attempt.root);
        let Placeholders { certain, possible } = &placeholders;
        if certain.is_empty() {
            let result = self.runner.attempt(attempt.clone());
            let has_fault = match &result {
                Ok(built) => {
                    built.plan.concessions.failed_check.is_some()
                        || self.has_lost_a_child(attempt, built)?
                }
                Err(failure) => matches!(failure, Failure::Fault(_)),
            };
            let fault = match &result {
                Err(Failure::Fault(problem)) => Some(problem.clone()),
                _ => None,
            };
            if has_fault && let Some(built) = self.guess(attempt, possible, fault)? {
                return Ok(built);
            }
            return result;
        }

        let with_defaults = match self.with_default_types(attempt, &placeholders)? {
            Some(built) if !self.has_lost_a_child(attempt, &built)? => return Ok(built),
            other => other,
        };
        if let Some(built) = self.guess(attempt, certain, None)? {
            return Ok(built);
        }
        if !possible.is_empty()
            && let Some(built) = self.guess(attempt, &[&certain[..], possible].concat(), None)?
        {
            return Ok(built);
        }
        // The fault of a child may have nothing to do with the types.
        match (self.guess_leniently(attempt, certain), with_defaults) {
            (Ok(guessed), Some(built)) if built.plan.boxed.len() <= guessed.plan.boxed.len() => {
                Ok(built)
            }
            (Err(Failure::Fault(_)), Some(built)) => Ok(built),
            (guessed, _) => guessed,
        }
    }

    /// With its defaults, if only types look like placeholders: the code that needs their fields may be switched off.
    fn with_default_types(
        &self,
        attempt: &Attempt,
        placeholders: &Placeholders,
    ) -> Result<Option<Built>, Failure> {
        if !placeholders.are_only_types() {
            return Ok(None);
        }
        let mut attempt = attempt.lenient_trial(Vec::new());
        let refusal = Problem::new("`read_verilog` knows no type parameters");
        let root = (attempt.root, Frontend::Verilog);
        attempt.refusals.insert(root, refusal);
        match self.runner.attempt(attempt) {
            Ok(built) => Ok(Some(built).filter(|it| it.plan.concessions.failed_check.is_none())),
            Err(Failure::Fault(_) | Failure::OverLimit(_)) => Ok(None),
            Err(fatal) => Err(fatal),
        }
    }

    /// Whether a module below has become a black box on the way.
    fn has_lost_a_child(&self, attempt: &Attempt, built: &Built) -> Result<bool, Failure> {
        Ok(built.plan.boxed.len() > self.runner.plan(attempt)?.boxed.len())
    }

    /// The first guess that works with no black box more, through the best front end. `last_fault` is that of the defaults.
    fn guess(
        &self,
        attempt: &Attempt,
        placeholders: &[Placeholder],
        mut last_fault: Option<Problem>,
    ) -> Result<Option<Built>, Failure> {
        if placeholders.is_empty() {
            return Ok(None);
        }
        let mut has_overrun = false;
        let mut guesses = placeholders::guesses(placeholders);
        // If it fails for want of its options, no guess for the rest helps.
        if !placeholders::awaited_options(&self.runner.project.nodes[attempt.root]).is_empty() {
            guesses.truncate(1);
        }
        // The first guess mostly works. If not, each thread tries one of the next.
        let (first, others) = guesses.split_at(guesses.len().min(1));
        for batch in std::iter::once(first).chain(others.chunks(rayon::current_num_threads())) {
            let try_guess =
                |settings: &Vec<_>| self.runner.attempt(attempt.trial(settings.clone()));
            for result in batch.par_iter().map(try_guess).collect::<Vec<_>>() {
                match result {
                    Ok(built) => return Ok(Some(built)),
                    Err(Failure::OverLimit(_)) if has_overrun => return Ok(None),
                    Err(Failure::OverLimit(_)) => has_overrun = true,
                    Err(Failure::Fault(fault)) => {
                        if last_fault.is_some_and(|last| miss_the_same_name(&last, &fault)) {
                            return Ok(None);
                        }
                        last_fault = Some(fault);
                    }
                    Err(fatal) => return Err(fatal),
                }
            }
        }
        Ok(None)
    }

    fn guess_leniently(
        &self,
        attempt: &Attempt,
        certain: &[Placeholder],
    ) -> Result<Built, Failure> {
        let guess = placeholders::guesses(certain).swap_remove(0);
        let fault = match self.runner.attempt(attempt.lenient_trial(guess.clone())) {
            Err(Failure::Fault(problem) | Failure::OverLimit(problem)) => problem,
            other => return other,
        };
        if certain.iter().all(Placeholder::is_harmless) {
            let kept = certain.iter().map(Placeholder::kept).collect();
            if let Ok(built) = self.runner.attempt(attempt.lenient_trial(kept)) {
                return Ok(built);
            }
        }
        let fault = self.runner.explain(attempt.root, fault);
        let problem = placeholders::unusable(&self.runner.project.nodes, &guess, fault);
        Err(Failure::Fault(problem))
    }
}

/// A name that is missing with two sets of values would be missing with the others, and each try runs the whole hierarchy.
fn miss_the_same_name(a: &Problem, b: &Problem) -> bool {
    (&a.message, &a.location) == (&b.message, &b.location) && misses_a_name(a)
}
