//! The calls into the lowering and the lint. A panic in one fails its module and no other.

mod elaborator;

pub use elaborator::only_children;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Check;
use crate::base::source::Sources;
use crate::lint;
use crate::lint::finding::{Finding, ModuleReport, ModuleSummary, Status};
use crate::netlist::model::ResetSettings;
use crate::netlist::{LowerOptions, Netlist};
use crate::project::config::Reset;
use crate::project::{Config, Module};
use crate::yosys::{Variant, Yosys, rtlil};
use elaborator::ProjectElaborator;

/// At effort 1. A small processor still fits whole.
const MOST_GATES_OF_CHILDREN: usize = 100_000;

pub type OnFinding<'a> = &'a (dyn Fn(&Finding) + Sync);

impl Check<'_> {
    /// With parts of a very large hierarchy left out.
    pub(super) fn lower_pruned(&self, variant: &Variant) -> Result<Netlist, String> {
        let effort = usize::try_from(self.options.effort).unwrap_or(usize::MAX);
        let most = MOST_GATES_OF_CHILDREN.saturating_mul(effort.max(1));
        let run = &variant.run;
        self.lower(&run.design, &variant.rtlil_name, &run.sources, Some(most))
    }

    pub(super) fn lower(
        &self,
        design: &rtlil::Design,
        name: &str,
        sources: &Sources,
        most_gates_of_children: Option<usize>,
    ) -> Result<Netlist, String> {
        let options = LowerOptions {
            black_boxes: self.project.config.black_boxes.clone(),
            most_gates_of_children,
        };
        contained(|| crate::netlist::lower(design, name, sources, &options, self.stop))?
            .map_err(|error| error.to_string())
    }

    /// The lint of a ready netlist.
    pub(super) fn lint(
        &self,
        netlist: &Netlist,
        base: Option<&Netlist>,
        on_finding: OnFinding,
    ) -> ModuleReport {
        self.lint_design(
            lint::Design {
                netlist,
                base,
                elaborator: None,
                whole: None,
            },
            on_finding,
        )
    }

    /// The lint of a module that Yosys can elaborate again.
    pub(super) fn lint_module(
        &self,
        module: &Module,
        yosys: &Yosys,
        netlist: &Netlist,
        base: Option<&Netlist>,
        whole: lint::Whole,
        on_finding: OnFinding,
    ) -> ModuleReport {
        let elaborator = ProjectElaborator::new(self, module, yosys);
        self.lint_design(
            lint::Design {
                netlist,
                base,
                elaborator: Some(&elaborator),
                whole: Some(whole),
            },
            on_finding,
        )
    }

    fn lint_design(&self, design: lint::Design, on_finding: OnFinding) -> ModuleReport {
        let name = &design.netlist.map.module;
        let options = lint::Options {
            hints: self.options.hints,
            only_lost_state: self.options.only_lost_state,
            previews: self.options.previews,
            edit: self.options.edit.clone(),
            effort: self.options.effort,
            resets: reset_settings(&self.project.config, name),
        };
        contained(|| lint::lint(design, &options, self.stop, on_finding))
            .unwrap_or_else(|reason| without_findings(name, Status::Failed, reason))
    }

    /// The result of a module that did not get as far as the lint.
    pub(super) fn not_analysed(&self, name: &str, reason: String) -> ModuleReport {
        if self.stop.is_requested() {
            stopped(name)
        } else {
            without_findings(name, Status::Failed, reason)
        }
    }
}

/// What `pqe.toml` says of a module's resets, as the model takes it.
pub fn reset_settings(config: &Config, module: &str) -> ResetSettings {
    let is_active_high = |reset| (reset != Reset::None).then_some(reset == Reset::High);
    config
        .resets_of(module)
        .into_iter()
        .map(|(port, reset)| (port, is_active_high(reset)))
        .collect()
}

pub fn stopped(name: &str) -> ModuleReport {
    without_findings(
        name,
        Status::Partial,
        "the time ran out before its analysis began".into(),
    )
}

pub fn without_findings(name: &str, status: Status, reason: String) -> ModuleReport {
    let (name, reason) = (name.to_owned(), Some(reason));
    let summary = ModuleSummary {
        name,
        status,
        reason,
        ..ModuleSummary::default()
    };
    ModuleReport {
        summary,
        registers: Default::default(),
        findings: Vec::new(),
    }
}

pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref().copied());
        format!(
            "internal error, which is a bug in pqe: {}",
            message.unwrap_or("no message")
        )
    })
}

/// A parallel map that starts the items in order, and no more at once than there are threads.
/// A parallel iterator would start a new module whenever one waits for its own subtasks, and
/// hold all their netlists in memory.
pub fn map_in_order<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(items.len()) {
            scope.spawn(|_| {
                while let Some(at) = take() {
                    let result = work(&items[at]);
                    results
                        .lock()
                        .expect("pushing cannot panic")
                        .push((at, result));
                }
            });
        }
    });
    let mut results = results.into_inner().expect("pushing cannot panic");
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn a_panic_in_a_subtask_fails_only_its_item() {
        let divide = |&by: &u32| contained(|| (0..50u32).into_par_iter().map(|_| 6 / by).max());
        let results = map_in_order(&[1, 0, 3], divide);
        assert_eq!((&results[0], &results[2]), (&Ok(Some(6)), &Ok(Some(2))));
        assert!(
            results[1]
                .as_ref()
                .unwrap_err()
                .ends_with("attempt to divide by zero")
        );
    }
}
