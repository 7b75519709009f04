//! One module under other values of its parameters.

use std::sync::OnceLock;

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

/// Elaborates a module as a root. Each trial has a process of its own and short limits, so one that
/// fails costs no other its result.
pub struct Trials<'a> {
    roots: Roots<'a>,
    module: &'a Module,
    /// The plan by which the module works, unless a strict attempt would make the same.
    special_plan: OnceLock<Option<Plan>>,
}

impl<'a> Trials<'a> {
    pub fn new(
        project: &'a Project,
        module: &'a Module,
        yosys: &'a Yosys,
        stop: &'a Stop,
    ) -> Trials<'a> {
        Trials {
            roots: Roots::new(Runner::new(project, yosys, stop)),
            module,
            special_plan: OnceLock::new(),
        }
    }

    /// Each of `values` is a parameter and its Verilog value. The others have the user's values, or
    /// else their defaults or the guesses for those.
    pub fn with(&self, values: &[(String, String)]) -> Result<Variant, Problem> {
        let settings = checked(self.roots.runner.project, self.module, values)?;
        let Built { run, hierarchy, .. } = self.build(settings)?;
        Ok(Variant {
            rtlil_name: run.design.modules[hierarchy.root].name.clone(),
            key: Key::of(&(self.module.key, values)),
            run,
        })
    }

    fn build(&self, settings: Vec<Setting>) -> Result<Built, Problem> {
        let runner = &self.roots.runner;
        let root = self.module.node;
        let limits = runner.project.config.limits.trial();
        let mut problem = Problem::new("the module cannot be elaborated");
        // Most modules need no guess, no other front end and no black box, and so no run to find that out.
        if Placeholders::of(&runner.project.nodes, root)
            .certain
            .is_empty()
        {
            match runner.attempt(Attempt::new(root, limits).trial(settings.clone())) {
                Ok(built) => return Ok(built),
                Err(Failure::Fault(fault)) => problem = fault,
                Err(Failure::OverLimit(overrun)) => return Err(overrun),
                Err(Failure::Fatal(error)) => return Err(Problem::new(error.to_string())),
            }
        }
        let mut plan = self.special_plan().cloned().ok_or(problem)?;
        plan.settings.extend(settings);
        runner.run(&plan, limits).map_err(|error| match error {
            RunError::Faults(mut faults) => faults.swap_remove(0).problem,
            RunError::OverLimit(problem) => problem,
            RunError::Fatal(error) => Problem::new(error.to_string()),
        })
    }

    fn special_plan(&self) -> Option<&Plan> {
        if let Some(known) = self.special_plan.get() {
            return known.as_ref();
        }
        // The search runs on the thread pool, so it must not hold the lock.
        let built = self.roots.quickly(self.module.node).ok();
        let plan = built.map(|built| built.plan).filter(|plan| !is_plain(plan));
        self.special_plan.get_or_init(|| plan).as_ref()
    }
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
