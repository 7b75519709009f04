//! The runs of one root with one set of parameters, until one gives a netlist.
//!
//! After a failure, the run is planned again: with a concession, through the other front end, or
//! with the module at fault as a black box.

use std::collections::BTreeMap;

use super::diagnose::{Cause, Fault, misses_a_name};
use super::plan::{Concessions, Frontend, KeptConstants, Plan, Refusals, Setting};
use super::results::ElaborateError;
use super::runner::{Built, RunError, Runner};
use crate::base::Problem;
use crate::base::files::has_extension;
use crate::base::limits::YosysLimits;
use crate::base::source::Location;
use crate::verilog::unit::UnitKind;
use crate::yosys::reading::{Reading, Rewrite};

pub enum Failure {
    Fault(Problem),
    OverLimit(Problem),
    Fatal(ElaborateError),
}

/// What an attempt starts from.
#[derive(Clone)]
pub struct Attempt {
    pub root: usize,
    pub settings: Vec<Setting>,
    pub limits: YosysLimits,
    /// Those of the project.
    pub full_limits: YosysLimits,
    pub refusals: Refusals,
    /// Whether a fault ends it, where it would otherwise bar a unit.
    pub is_strict: bool,
}

impl Attempt {
    pub fn new(root: usize, limits: YosysLimits) -> Attempt {
        Attempt {
            root,
            settings: Vec::new(),
            limits,
            full_limits: limits,
            refusals: Refusals::default(),
            is_strict: false,
        }
    }

    /// A strict attempt with short limits, for values that we chose.
    pub fn trial(&self, settings: Vec<Setting>) -> Attempt {
        Attempt {
            settings,
            limits: self.full_limits.trial(),
            is_strict: true,
            ..self.clone()
        }
    }

    /// The same, but a child that fails becomes a black box.
    pub fn lenient_trial(&self, settings: Vec<Setting>) -> Attempt {
        Attempt {
            is_strict: false,
            ..self.trial(settings)
        }
    }

    pub fn bar(&mut self, unit: usize, problem: &Problem) {
        for frontend in [Frontend::Slang, Frontend::Verilog] {
            let refusal = self.refusals.entry((unit, frontend));
            refusal.or_insert_with(|| problem.clone());
        }
    }
}

impl Runner<'_> {
    /// For a problem that has no place: the root with one child as a black box, or else with all.
    pub fn without_a_child(
        &self,
        attempt: &Attempt,
        why: &Problem,
    ) -> Result<Option<Built>, Failure> {
        let node = &self.project.nodes[attempt.root];
        let mut children = Vec::from_iter(node.children.iter().flatten().copied());
        children.retain(|child| *child != attempt.root && !node.needs.contains(child));
        children.sort_unstable();
        children.dedup();
        let without = |children: &[usize]| {
            let mut attempt = attempt.trial(attempt.settings.clone());
            children.iter().for_each(|&child| attempt.bar(child, why));
            match self.attempt(attempt) {
                Ok(built) => Ok(Some(built)),
                Err(Failure::Fault(_) | Failure::OverLimit(_)) => Ok(None),
                Err(fatal) => Err(fatal),
            }
        };
        if children.is_empty() {
            return Ok(None);
        }
        let Some(without_all) = without(&children)? else {
            return Ok(None);
        };
        for child in children.chunks(1).filter(|one| one.len() < children.len()) {
            if let Some(built) = without(child)? {
                return Ok(Some(built));
            }
        }
        Ok(Some(without_all))
    }

    pub fn plan(&self, attempt: &Attempt) -> Result<Plan, Failure> {
        let nodes = &self.project.nodes;
        let has_slang = self.has_slang();
        let mut plan = Plan::best(nodes, attempt.root, has_slang, &attempt.refusals)
            .map_err(Failure::Fault)?;
        plan.settings = attempt.settings.clone();
        Ok(plan)
    }

    /// Each failure makes a concession or bars a unit from a front end, so this ends.
    pub fn attempt(&self, mut attempt: Attempt) -> Result<Built, Failure> {
        let mut concessions: BTreeMap<Frontend, Concessions> = BTreeMap::new();
        loop {
            let mut plan = self.plan(&attempt)?;
            let concessions = concessions.entry(plan.frontend).or_default();
            self.foresee(&plan, concessions);
            plan.concessions = concessions.clone();
            let faults = match self.run(&plan, attempt.limits) {
                Ok(built) => return Ok(built),
                Err(RunError::Faults(faults)) => faults,
                Err(RunError::OverLimit(problem)) => return Err(Failure::OverLimit(problem)),
                Err(RunError::Fatal(error)) => return Err(Failure::Fatal(error)),
            };
            for fault in &faults {
                self.concede(fault, &plan, attempt.is_strict, concessions);
            }
            if *concessions != plan.concessions {
                continue;
            }
            if attempt.is_strict {
                // Other values might mend the other faults, but hardly such a one.
                let lasting = faults.iter().find(|fault| misses_a_name(&fault.problem));
                let fault = lasting.unwrap_or(&faults[0]);
                return Err(Failure::Fault(fault.problem.clone()));
            }
            if faults[0].unit.is_none()
                && let Some(built) = self.without_a_child(&attempt, &faults[0].problem)?
            {
                return Ok(built);
            }
            for fault in faults {
                let unit = fault.unit.unwrap_or(attempt.root);
                let problem = self.explain(unit, fault.problem);
                if matches!(fault.cause, Cause::Source | Cause::Check) {
                    attempt.bar(unit, &problem);
                }
                let refusal = attempt.refusals.entry((unit, plan.frontend));
                refusal.or_insert(problem);
            }
        }
    }

    /// `read_slang` fails on a `real` only when all its work is done, so that concession is made before it is asked for.
    fn foresee(&self, plan: &Plan, concessions: &mut Concessions) {
        let has_a_real = |&id: &usize| Reading::of(&self.project.nodes[id].unit).has_real_constants;
        if plan.frontend == Frontend::Slang
            && concessions.constants == KeptConstants::All
            && plan.units.iter().any(has_a_real)
        {
            concessions.constants = KeptConstants::NotReal;
        }
    }

    fn concede(&self, fault: &Fault, plan: &Plan, is_strict: bool, concessions: &mut Concessions) {
        let reading = |unit: usize| Reading::of(&self.project.nodes[unit].unit);
        let allows = |unit: usize, rewrite| reading(unit).rewrites.contains_key(&rewrite);
        let everywhere = |rewrite| {
            let units = plan
                .units
                .iter()
                .filter(move |&&unit| allows(unit, rewrite));
            units.map(move |&unit| (unit, rewrite))
        };
        match (&fault.cause, fault.unit) {
            (Cause::Constant { is_real: true }, _)
                if plan.concessions.constants == KeptConstants::All =>
            {
                concessions.constants = KeptConstants::NotReal;
            }
            // The constant may itself be at fault, which the next run then tells.
            (Cause::Constant { .. }, _) => concessions.constants = KeptConstants::None,
            (Cause::MissingImage(file), Some(unit)) if reading(unit).images.is_some() => {
                let missing = concessions.missing_images.entry(unit);
                missing.or_insert_with(|| file.clone());
            }
            (Cause::NoFlipFlop(names), Some(unit)) => {
                concessions
                    .held
                    .extend(names.iter().map(|name| (unit, name.clone())));
            }
            (Cause::Fill, _) => concessions.runs_fills = true,
            (Cause::LongLoop, _) => concessions.unrolls_far = true,
            (Cause::Nameless, _) => concessions.wraps_arrays = true,
            (Cause::NoModport, _) => concessions.adds_modports = true,
            // Such a fault may be reported at the routine that is called, and most modules of a project have the same.
            (&Cause::Needs(rewrite @ Rewrite::Messages), Some(_)) => {
                concessions.rewrites.extend(everywhere(rewrite));
            }
            (&Cause::Needs(rewrite), Some(unit)) if allows(unit, rewrite) => {
                concessions.rewrites.insert((unit, rewrite));
            }
            (&Cause::Needs(rewrite), None) => {
                concessions.rewrites.extend(everywhere(rewrite));
                concessions.is_careful = true;
            }
            (Cause::OutsideName, Some(unit)) => {
                let found = self.outside_reads_at(unit, &fault.problem);
                concessions
                    .outside_reads
                    .extend(found.into_iter().map(|position| (unit, position)));
            }
            (Cause::Check, Some(unit)) if unit == plan.root && !is_strict => {
                concessions
                    .failed_check
                    .get_or_insert(fault.problem.clone());
            }
            (_, None) if plan.frontend == Frontend::Slang => concessions.is_careful = true,
            _ => {}
        }
    }

    /// The positions of those that start within the place of the problem.
    fn outside_reads_at(&self, unit: usize, problem: &Problem) -> Vec<usize> {
        let unit = &self.project.nodes[unit].unit;
        let mut found = Vec::new();
        for (position, read) in Reading::of(unit).outside_reads.iter().enumerate() {
            let at = unit.listing.locate(read.bytes.clone(), &self.project.texts);
            let holds_it = |it: &Location| {
                let range = (it.line, it.column)..(it.end_line, it.end_column);
                it.file == at.file && range.contains(&(at.line, at.column))
            };
            if problem.location.as_deref().is_some_and(holds_it) {
                found.push(position);
            }
        }
        found
    }

    /// Gives a problem a place and a help, if it has none.
    pub fn explain(&self, unit: usize, mut problem: Problem) -> Problem {
        let nodes = &self.project.nodes;
        let has_nested_interface = nodes[unit].needs.iter().any(|&need| {
            nodes[need].unit.kind == UnitKind::Interface
                && !nodes[need].unit.facts.typed_ports.is_empty()
        });
        let unit = &nodes[unit].unit;
        let location = problem
            .location
            .get_or_insert(Box::new(unit.location.clone()));
        let is_system_verilog = has_extension(location.file.as_ref(), &["sv", "svh"]);
        let help = if is_system_verilog && !self.has_slang() {
            "if the code is right: this Yosys reads little SystemVerilog, and `pqe setup yosys` installs one that reads it all"
        } else if unit.facts.takes_any_interface() && problem.message.ends_with("not connected") {
            "a port of the type `interface` gets its signals from a parent, so check the module together with one"
        } else if has_nested_interface && problem.message.starts_with("Yosys crashed") {
            "the likely cause is an interface that has another interface as a port; list the module under `black_boxes` in pqe.toml"
        } else {
            "correct this, or list the module under `black_boxes` in pqe.toml"
        };
        problem.help.get_or_insert(help.to_owned());
        problem
    }
}
