//! The driver that the command line, the daemon and the Yosys pass share. It prints nothing.
//!
//! A [`Check`] takes modules of a project, a design that someone else's Yosys elaborated, or a
//! ready netlist, and gives a [`Report`]. Work runs on the current rayon pool.

mod analysis;
pub mod baseline;
pub mod check;
mod commit;
mod design;
pub mod explain;
pub mod generate;
pub mod git;
mod hidden;
mod identity;
pub mod init;
pub mod merge;
mod modules;
mod policy;
mod revision;
pub mod save;
pub mod setup;
mod shell;
pub mod solver;
pub mod task;
#[cfg(test)]
mod tests;
mod variants;

use std::collections::BTreeSet;

pub use design::{ForeignDesign, check_rtlil, elaboration_error};
pub use revision::earlier_project;

use crate::base::Problem;
use crate::base::cache::{Cache, Key};
use crate::base::source::{Location, SourceFile, Sources};
use crate::engine::sat::Stop;
use crate::lint::baseline::Baseline;
use crate::lint::finding::{Finding, ModuleReport, ModuleSummary, Severity};
use crate::netlist::Netlist;
use crate::project::{Module, Project};
use crate::report::shard::{Part, Shard};
use crate::report::{Notice, Report};
use crate::yosys::Yosys;
use policy::Policy;

/// Any error or string converts with `?`. Its `Display` text is all that the user sees, so that
/// names the file, the place and the cause.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

#[derive(Clone, Debug)]
pub struct Options {
    /// Whether to list the invariants that look intended.
    pub hints: bool,
    /// A factor on the solvers' work limits.
    pub effort: u64,
    /// The severity of `lost-state`, unless `pqe.toml` sets one.
    pub lost_state: Severity,
    /// Whether `lost-state` passes over the modules whose own text is unchanged. Comparing each
    /// module above an edit costs several times as much as checking it.
    pub compare_only_edited: bool,
    /// Whether `lost-state` runs without the other rules.
    pub only_lost_state: bool,
    /// Whether a finding may be announced early and again later, as an editor can replace it.
    pub previews: bool,
    /// The place of the latest edit, around which findings are announced first in the same way.
    pub edit: Option<Location>,
    /// A Yosys that has run before, and so starts sooner.
    pub yosys: Option<Yosys>,
    pub baseline: Baseline,
    /// Whether to show what waivers and `pqe.toml` would hide.
    pub ignore_waivers: bool,
    pub cache: Option<Cache>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            hints: false,
            effort: 1,
            lost_state: Severity::Warning,
            compare_only_edited: false,
            only_lost_state: false,
            previews: false,
            edit: None,
            yosys: None,
            baseline: Baseline::default(),
            ignore_waivers: false,
            cache: None,
        }
    }
}

/// Progress, from any thread.
pub enum Event<'a> {
    /// This many more modules will be checked.
    Planned(usize),
    /// The analysis of this module has begun. One whose result is in the cache only finishes.
    Started(&'a str),
    /// A finding that no waiver hides. The report has the last word: it may fold this into another.
    Found(&'a Finding),
    Finished(&'a ModuleSummary),
}

pub type OnEvent<'a> = &'a (dyn Fn(Event) + Sync);

/// What was proved about some modules, before waivers, levels and the baseline have their say.
#[derive(Clone)]
pub struct Analysis {
    pub results: Vec<ModuleReport>,
    /// Why Yosys cannot run, if it cannot.
    pub yosys_fault: Option<Problem>,
    has_base: bool,
}

impl Analysis {
    pub fn for_each_place(&mut self, mut visit: impl FnMut(&mut Location)) {
        for result in &mut self.results {
            result.summary.location.iter_mut().for_each(&mut visit);
            for finding in &mut result.findings {
                visit(&mut finding.location);
                finding
                    .related
                    .iter_mut()
                    .for_each(|other| visit(&mut other.location));
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Check<'a> {
    pub project: &'a Project,
    /// An earlier revision of the project, for `lost-state`.
    pub base: Option<&'a Project>,
    pub options: &'a Options,
    /// When it fires, the report comes soon, with each unfinished module as `partial`.
    pub stop: &'a Stop,
    pub on_event: OnEvent<'a>,
}

impl Check<'_> {
    /// Checks some modules of the project. Fails only if `pqe.toml`
    /// is at fault; the faults of files, of modules and of Yosys are in the report.
    pub fn modules(&self, modules: &[&Module]) -> Result<Report, Problem> {
        self.judge(modules, &self.prove(modules)?)
    }

    /// The costly half of [`Check::modules`].
    pub fn prove(&self, modules: &[&Module]) -> Result<Analysis, Problem> {
        let policy = self.policy(modules)?;
        (self.on_event)(Event::Planned(modules.len()));
        let (results, yosys_fault) = self.analyse(modules, &policy);
        Ok(Analysis {
            results,
            yosys_fault,
            has_base: self.base.is_some(),
        })
    }

    /// The other half, which runs neither Yosys nor a solver.
    pub fn judge(&self, modules: &[&Module], analysis: &Analysis) -> Result<Report, Problem> {
        let problems = self.project.problems.iter().chain(&analysis.yosys_fault);
        let notes = self.project.notes.iter().map(Notice::note);
        let notices = problems.cloned().map(Notice::from).chain(notes).collect();
        let mut policy = self.policy(modules)?;
        policy.has_base = analysis.has_base;
        Ok(policy.report(&analysis.results, notices))
    }

    /// Checks a shard's share of the project.
    pub fn shard(&self, shard: Shard) -> Result<Report, Problem> {
        let share = largest_first(self.project)
            .into_iter()
            .enumerate()
            .filter(|(at, _)| shard.takes(*at));
        let modules: Vec<&Module> = share.map(|(_, module)| module).collect();
        let analysis = self.prove(&modules)?;
        let report = self.judge(&modules, &analysis)?;
        let policy = self.policy(&modules)?;
        let settings = self
            .project
            .modules
            .iter()
            .map(|module| self.module_key(module));
        let run = Key::of(&(
            env!("CARGO_PKG_VERSION"),
            settings.collect::<Vec<_>>(),
            policy.key(),
        ));
        let part = Part {
            shard,
            run: run.to_string(),
            used_waivers: policy.used_waivers(&analysis.results),
        };
        Ok(Report {
            shard: Some(part),
            ..report
        })
    }

    /// Checks the ready netlists of one module, one for each set of parameters. Waivers are read
    /// from `sources`, and the project gives only settings.
    pub fn netlists(&self, netlists: &[Netlist], sources: &Sources) -> Result<Report, Problem> {
        let policy = Policy::new(self, &sources.files)?;
        let name = netlists.first().map_or("", |netlist| &netlist.map.module);
        (self.on_event)(Event::Started(name));
        let is_alone = netlists.len() == 1;
        let announce = |finding: &Finding| {
            if is_alone {
                self.announce(&policy, finding);
            }
        };
        let results = netlists
            .iter()
            .map(|netlist| self.lint(netlist, None, &announce));
        let result = variants::merge(name, results.collect());
        self.finish(&policy, &result, is_alone);
        Ok(policy.report(&[result], Vec::new()))
    }

    fn policy(&self, modules: &[&Module]) -> Result<Policy<'_>, Problem> {
        let project = self.project;
        let used: BTreeSet<_> = modules.iter().flat_map(|module| &module.files).collect();
        let is_used = |text: &&SourceFile| used.contains(&project.absolute(&text.path));
        Policy::new(self, project.texts.iter().filter(is_used))
    }

    fn announce(&self, policy: &Policy, finding: &Finding) {
        if let Some(shown) = policy.preview(finding) {
            (self.on_event)(Event::Found(&shown));
        }
    }

    fn finish(&self, policy: &Policy, result: &ModuleReport, is_announced: bool) {
        if !is_announced {
            result
                .findings
                .iter()
                .for_each(|finding| self.announce(policy, finding));
        }
        (self.on_event)(Event::Finished(&result.summary));
    }
}

/// An order that keeps all cores and shards busy to the end.
pub fn largest_first(project: &Project) -> Vec<&Module> {
    let mut modules: Vec<&Module> = project.modules.iter().collect();
    let lines = |module: &Module| module.extent.end_line.saturating_sub(module.extent.line);
    modules.sort_by_key(|&module| {
        (
            std::cmp::Reverse(lines(module)),
            &module.name,
            &module.location,
        )
    });
    modules
}
