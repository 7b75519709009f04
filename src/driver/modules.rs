//! From a project's modules to their results, through the cache.
//!
//! The cache is asked twice. A module whose sources and parents are unchanged needs no Yosys run.
//! If only a parent changed, Yosys runs, but a set of parameters that was seen before is not solved again.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::analysis::{OnFinding, contained, only_children, stopped, without_findings};
use super::policy::Policy;
use super::{Check, Event, variants};
use crate::base::cache::Key;
use crate::base::{Problem, timings};
use crate::lint::Revision;
use crate::lint::finding::{ModuleReport, Severity, Status, UnreadChild};
use crate::project::{Module, Project};
use crate::yosys::{ElaborateError, Elaborated, Variant, Yosys, elaborate, elaborate_each};

type Elaboration = Result<Elaborated, Problem>;

/// A module that Yosys has run on.
struct Job<'a> {
    module: &'a Module,
    now: Elaboration,
    /// In the base revision, if it differs there.
    before: Option<&'a Elaboration>,
}

impl<'a> Check<'a> {
    /// One result for each module; and why Yosys cannot run, if it cannot.
    pub(super) fn analyse(
        &self,
        modules: &[&Module],
        policy: &Policy,
    ) -> (Vec<ModuleReport>, Option<Problem>) {
        let results: Vec<_> = modules.iter().map(|_| OnceLock::new()).collect();
        let fault = match contained(|| self.fill(&results, modules, policy)) {
            Ok(Ok(()) | Err(ElaborateError::Stopped)) => None,
            Ok(Err(ElaborateError::Yosys(problem))) => Some(problem),
            Err(panic) => Some(Problem::new(panic)),
        };
        let unfinished = |name: &str| match fault {
            Some(_) => without_findings(name, Status::Failed, "Yosys cannot run".into()),
            None => stopped(name),
        };
        let results = results.into_iter().zip(modules).map(|(result, module)| {
            result
                .into_inner()
                .unwrap_or_else(|| unfinished(&module.name))
        });
        (results.collect(), fault)
    }

    fn fill(
        &self,
        results: &[OnceLock<ModuleReport>],
        modules: &[&Module],
        policy: &Policy,
    ) -> Result<(), ElaborateError> {
        if modules.is_empty() {
            return Ok(());
        }
        let yosys = self.options.yosys.clone().map_or_else(Yosys::find, Ok)?;
        let tool = yosys.key();
        let mut pending = Vec::new();
        let mut slots = Vec::new();
        for (&module, slot) in modules.iter().zip(results) {
            if let Some(known) = self.cached(Key::of(&(tool, self.module_key(module)))) {
                self.finish(policy, slot.get_or_init(|| known), false);
            } else {
                pending.push(module);
                slots.push(slot);
            }
        }
        let before = self.elaborate_base(&pending, &yosys)?;
        elaborate_each(self.project, &pending, &yosys, self.stop, &|index, now| {
            let job = Job {
                module: pending[index],
                now,
                before: before[index].as_ref(),
            };
            let _ = slots[index].set(self.run(&job, &yosys, policy));
        })
    }

    /// For each module, its base revision, if it differs there.
    fn elaborate_base(
        &self,
        modules: &[&Module],
        yosys: &Yosys,
    ) -> Result<Vec<Option<Elaboration>>, ElaborateError> {
        let earlier = Vec::from_iter(modules.iter().map(|module| self.earlier(module)));
        let changed: Vec<&Module> = earlier.iter().flatten().copied().collect();
        let mut elaborations = match self.base {
            Some(base) => elaborate(base, &changed, yosys, self.stop)?.into_iter(),
            None => Default::default(),
        };
        let mut before = Vec::new();
        for module in earlier {
            before.push(match module {
                Some(_) => elaborations.next(),
                None => None,
            });
        }
        Ok(before)
    }

    fn run(&self, job: &Job, yosys: &Yosys, policy: &Policy) -> ModuleReport {
        let name = &job.module.name;
        let tool = yosys.key();
        (self.on_event)(Event::Started(name));
        let elaborated = match &job.now {
            Ok(elaborated) => elaborated,
            Err(problem) => {
                let mut result = without_findings(name, Status::Failed, problem.to_string());
                result.summary.location = problem.location.as_deref().cloned();
                self.finish(policy, &result, true);
                return result;
            }
        };
        // With several variants or a guess, a finding's severity is not known until all are done.
        // But the editor shows a lost state at once.
        let is_alone = elaborated.variants.len() == 1 || self.options.only_lost_state;
        let is_final = is_alone && elaborated.doubt.is_none();
        let announce = |finding: &_| {
            if is_final {
                self.announce(policy, finding)
            }
        };
        let check_variant = |variant: &Variant| {
            let counterpart = |before| counterpart(variant, &elaborated.variants, before);
            let before = job.before.and_then(|it| counterpart(it).transpose());
            let before_key = before.map(|before| before.ok().map(|before| before.key));
            let keys = (
                variant.key,
                before_key,
                only_children(self.project, job.module),
            );
            let key = Key::of(&("variant", tool, keys, self.settings_key(name)));
            if let Some(known) = self.cached(key) {
                return (known, false);
            }
            let result = self.solve(job.module, yosys, variant, before, &announce);
            self.remember(key, &result);
            (result, true)
        };
        let variants = elaborated.variants.par_iter().with_max_len(1);
        let (results, are_new): (Vec<_>, Vec<bool>) = variants.map(check_variant).unzip();
        let is_announced = is_final && are_new.contains(&true);
        let mut result = variants::merge(name, results);
        qualify(&mut result, elaborated);
        if job.before.is_none_or(Result::is_ok) {
            self.remember(Key::of(&(tool, self.module_key(job.module))), &result);
        }
        self.finish(policy, &result, is_announced);
        result
    }

    fn solve(
        &self,
        module: &Module,
        yosys: &Yosys,
        variant: &Variant,
        before: Option<Result<&Variant, &Problem>>,
        on_finding: OnFinding,
    ) -> ModuleReport {
        let name = &module.name;
        if self.stop.is_requested() {
            return stopped(name);
        }
        let lower =
            |variant: &Variant| timings::measure(name, "lower", || self.lower_pruned(variant));
        let whole = |revision: Revision| {
            let variant = match revision {
                Revision::Checked => variant,
                Revision::Base => before?.ok()?,
            };
            let run = &variant.run;
            self.lower(&run.design, &variant.rtlil_name, &run.sources, None)
                .ok()
        };
        let netlist = match lower(variant) {
            Ok(netlist) => netlist,
            Err(reason) => return self.not_analysed(name, reason),
        };
        let base = before
            .map(|before| lower(before.map_err(|problem| problem.message.clone())?))
            .transpose();
        let mut result = self.lint_module(
            module,
            yosys,
            &netlist,
            base.as_ref().ok().and_then(Option::as_ref),
            &whole,
            on_finding,
        );
        if let (Err(why), Status::Complete) = (base, result.summary.status) {
            result.summary.status = Status::Partial;
            result.summary.reason = Some(format!(
                "its base revision cannot be read, so `lost-state` did not run: {why}"
            ));
        }
        result
    }

    /// The module in the base revision, if it is there and differs.
    fn earlier(&self, module: &Module) -> Option<&'a Module> {
        let base = self.base?;
        let is_edited = |earlier| own_text(base, earlier) != own_text(self.project, module);
        let earlier = namesake(base, module).filter(|earlier| earlier.key != module.key)?;
        if self.options.compare_only_edited && !is_edited(earlier) {
            return None;
        }
        Some(earlier)
    }

    /// Covers all that a module's result depends on, other than the tools.
    pub(super) fn module_key(&self, module: &Module) -> Key {
        Key::of(&(
            module.key,
            self.earlier(module).map(|earlier| earlier.key),
            self.settings_key(&module.name),
            only_children(self.project, module),
        ))
    }

    fn settings_key(&self, module: &str) -> Key {
        let config = &self.project.config;
        let options = self.options;
        let limits = (config.limits.yosys_seconds, config.limits.yosys_megabytes);
        Key::of(&(
            options.hints,
            options.effort,
            options.only_lost_state,
            config.resets_of(module),
            &config.black_boxes,
            limits,
        ))
    }

    fn cached(&self, key: Key) -> Option<ModuleReport> {
        self.options.cache.as_ref()?.get(key)
    }

    /// What the clock cut short, or what failed, may go better next time.
    fn remember(&self, key: Key, result: &ModuleReport) {
        let is_final = !self.stop.is_requested() && result.summary.status != Status::Failed;
        if is_final && let Some(cache) = &self.options.cache {
            cache.put(key, result);
        }
    }
}

/// Adds what elaboration had to assume. Under a guess the module may be nonsense, so nothing is a warning.
fn qualify(result: &mut ModuleReport, elaborated: &Elaborated) {
    let summary = &mut result.summary;
    summary
        .assumptions
        .extend(elaborated.assumptions.iter().cloned());
    summary
        .notes
        .extend(left_out_note(&summary.left_out_instances));
    summary.notes.extend(elaborated.notes.iter().cloned());
    summary.has_guessed_parameters = elaborated.has_guessed_parameters;
    for (name, reason) in elaborated.unread.clone() {
        summary.unread_children.push(UnreadChild { name, reason });
    }
    let Some(doubt) = &elaborated.doubt else {
        return;
    };
    let strongest = if elaborated.has_guessed_struct {
        Severity::Hint
    } else {
        Severity::Information
    };
    for finding in &mut result.findings {
        finding.severity = finding.severity.max(strongest);
        finding.notes.push(doubt.clone());
    }
}

fn left_out_note(left_out: &[String]) -> Option<String> {
    let nearest = left_out.iter().min_by_key(|it| it.matches('.').count())?;
    let subject = match left_out.len() - 1 {
        0 => format!("`{nearest}` was a black box"),
        others => format!("`{nearest}` and {others} more were black boxes"),
    };
    Some(format!(
        "the hierarchy is very large, so {subject} in this check; a higher `--effort` takes in more"
    ))
}

/// The module of that name in another revision; of several, the one in the same file.
pub fn namesake<'a>(project: &'a Project, module: &Module) -> Option<&'a Module> {
    let namesakes = project
        .modules
        .iter()
        .filter(|other| other.name == module.name);
    namesakes.min_by_key(|other| other.location.file != module.location.file)
}

fn own_text<'a>(project: &'a Project, module: &Module) -> Option<&'a str> {
    let file = project
        .texts
        .iter()
        .find(|file| file.path == module.extent.file)?;
    let [first, last] =
        [module.extent.line, module.extent.end_line].map(|line| file.line_range(line as usize));
    file.text.get(first?.start..last?.end)
}

/// The variant of the base revision to compare with: the only one, or the one with the same parameters.
fn counterpart<'a>(
    variant: &Variant,
    all: &[Variant],
    before: &'a Elaboration,
) -> Result<Option<&'a Variant>, &'a Problem> {
    let earlier = &before.as_ref()?.variants;
    let is_only = all.len() == 1 && earlier.len() == 1;
    let found = earlier
        .iter()
        .find(|earlier| is_only || earlier.rtlil_name == variant.rtlil_name);
    Ok(found.filter(|earlier| earlier.key != variant.key))
}
