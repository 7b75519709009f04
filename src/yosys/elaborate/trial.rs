//! One module under other values of its parameters.

use rayon::prelude::*;

use super::attempt::{Attempt, Failure};
use super::placeholders::Placeholders;
use super::plan::{Plan, Setting};
use super::results::Variant;
use super::root::Roots;
use super::runner::{Built, RunError, Runner};
use crate::base::Problem;
use crate::base::cache::Key;
use crate::engine::sat::Stop;
use crate::project::{Module, Project};
use crate::yosys::program::Yosys;

/// Elaborates `module` as a root, once for each list of (parameter, Verilog value). Its other
/// parameters have the user's values, or else their defaults or the guesses for those. Each list
/// has a process of its own and short limits, so one that fails costs no other its result.
pub fn elaborate_with(
    project: &Project,
    module: &Module,
    settings: &[Vec<(String, String)>],
    yosys: &Yosys,
    stop: &Stop,
) -> Vec<Result<Variant, Problem>> {
    let roots = Roots::new(Runner::new(project, yosys, stop));
    let root = module.node;
    let limits = project.config.limits.trial();
    let has_defaults = Placeholders::of(&project.nodes, root).certain.is_empty();
    let strictly = |settings: &Vec<Setting>| {
        if !has_defaults {
            return Err(Failure::Fault(Problem::new(
                "the module cannot be elaborated",
            )));
        }
        roots
            .runner
            .attempt(Attempt::new(root, limits).trial(settings.clone()))
    };
    let first_try = |values: &Vec<(String, String)>| {
        let settings = checked(project, module, values)?;
        Ok((strictly(&settings), settings))
    };
    let first_tries: Vec<Result<_, Problem>> = settings.par_iter().map(first_try).collect();

    // Most modules need no guess, no other front end and no black box, and so no run to find that out.
    let mut results = first_tries.iter().flatten().map(|(result, _)| result);
    let has_faults = results.any(|result| matches!(result, Err(Failure::Fault(_))));
    let working = has_faults.then(|| roots.quickly(root).ok()).flatten();
    let working_plan = working
        .map(|built| built.plan)
        .filter(|plan| !is_plain(plan));

    let variant = |(first_try, values): (Result<_, Problem>, &Vec<(String, String)>)| {
        let (result, settings) = first_try?;
        let Built { run, hierarchy, .. } = match (result, &working_plan) {
            (Ok(built), _) => built,
            (Err(Failure::Fault(_)), Some(plan)) => run_with(&roots.runner, plan, settings)?,
            (Err(Failure::Fault(problem) | Failure::OverLimit(problem)), _) => return Err(problem),
            (Err(Failure::Fatal(error)), _) => return Err(Problem::new(error.to_string())),
        };
        Ok(Variant {
            rtlil_name: run.design.modules[hierarchy.root].name.clone(),
            key: Key::of(&(module.key, values)),
            run,
        })
    };
    first_tries
        .into_par_iter()
        .zip(settings)
        .map(variant)
        .collect()
}

fn run_with(runner: &Runner, plan: &Plan, settings: Vec<Setting>) -> Result<Built, Problem> {
    let mut plan = plan.clone();
    plan.settings.extend(settings);
    let limits = runner.project.config.limits.trial();
    runner.run(&plan, limits).map_err(|error| match error {
        RunError::Faults(mut faults) => faults.swap_remove(0).problem,
        RunError::OverLimit(problem) => problem,
        RunError::Fatal(error) => Problem::new(error.to_string()),
    })
}

/// Whether a strict attempt would make the same plan.
fn is_plain(plan: &Plan) -> bool {
    plan.settings.is_empty()
        && plan.concessions.failed_check.is_none()
        && plan.slang_refusal.is_none()
        && plan.boxed.is_empty()
}

fn checked(
    project: &Project,
    module: &Module,
    values: &[(String, String)],
) -> Result<Vec<Setting>, Problem> {
    let parameters = &project.nodes[module.node].unit.facts.parameters;
    let setting = |(name, value): &(String, String)| {
        if !parameters.iter().any(|parameter| parameter.0 == *name) {
            let module = &module.name;
            return Err(Problem::new(format!(
                "`{module}` has no parameter `{name}`"
            )));
        }
        Ok(Setting {
            unit: module.node,
            name: name.clone(),
            value: value.clone(),
        })
    };
    values.iter().map(setting).collect()
}
