//! What each pass over an open file asks of the driver.
//!
//! Intended invariants cost many times what warnings do. So in a large design they wait until the
//! user points at a register, and `lost-state` runs on its own, beside the warnings.

use std::collections::BTreeSet;

use super::memory::{Memory, Proofs};
use super::plan::Ready;
use crate::base::Problem;
use crate::base::cache::Cache;
use crate::base::source::Location;
use crate::daemon::results::Pass;
use crate::daemon::state::Job;
use crate::driver::{Analysis, Check, OnEvent, Options};
use crate::lint::Rule;
use crate::lint::finding::{Finding, Severity, Status};
use crate::project::{Module, Project};
use crate::report::Report;
use crate::yosys::Yosys;

pub struct Passes<'a> {
    pub job: &'a Job,
    pub ready: &'a Ready,
    pub yosys: Option<Yosys>,
    pub cache: &'a Option<Cache>,
    pub on_event: OnEvent<'a>,
}

impl Passes<'_> {
    /// The report, and the proofs behind it, which may be those of a later pass.
    pub fn run(&self, memory: &mut Memory) -> Result<(Report, Proofs), Problem> {
        let edit = self.ready.text().and_then(|text| memory.note_text(text));
        let mut known = memory.recall(self.ready.code_key, &self.ready.project.texts);
        if self.job.retries_failures {
            known.take_if(|known| has_failures(&known.analysis));
        }
        let proofs = match known {
            Some(known) if self.is_answered_by(&known) => known,
            Some(known) => self.refine(known)?,
            None if self.job.pass == Pass::Warnings => self.warnings(edit)?,
            None => self.refine(self.warnings(edit)?)?,
        };
        if !self.job.stop.is_requested() && proofs.analysis.yosys_fault.is_none() {
            memory.keep(self.ready.code_key, proofs.clone());
        }
        let options = self.options(proofs.pass);
        let report = self
            .check(None, &options)
            .judge(&self.modules(), &proofs.analysis)?;
        Ok((report, proofs))
    }

    pub fn pushed(&self, netlists: &[crate::netlist::Netlist]) -> Result<Report, Problem> {
        let options = self.options(self.job.pass);
        self.check(None, &options)
            .netlists(netlists, &self.ready.sources)
    }

    fn is_answered_by(&self, known: &Proofs) -> bool {
        let is_refined = |module: &&Module| known.refined.contains(&module.name);
        self.job.pass == Pass::Warnings
            || known.pass >= self.job.pass && self.to_refine().iter().all(is_refined)
    }

    fn warnings(&self, edit: Option<Location>) -> Result<Proofs, Problem> {
        let is_edited = |module: &&Module| {
            edit.as_ref()
                .is_none_or(|edit| edit.is_near(&module.extent, 0))
        };
        let (edited, others): (Vec<_>, Vec<_>) = self.modules().into_iter().partition(is_edited);
        let options = Options {
            previews: true,
            edit,
            ..self.options(Pass::Warnings)
        };
        // The edited module waits for nothing.
        let (analysis, (lost, rest)) = rayon::join(
            || self.prove(None, &options, &edited),
            || (self.lost_states(), self.prove(None, &options, &others)),
        );
        let (mut analysis, lost, rest) = (analysis?, lost?, rest?);
        analysis.results.extend(rest.results);
        analysis.yosys_fault = analysis.yosys_fault.or(rest.yosys_fault);
        for result in &mut analysis.results {
            let own = lost
                .iter()
                .filter(|finding| finding.module == result.summary.name);
            result.findings.extend(own.cloned());
        }
        Ok(Proofs {
            pass: Pass::Warnings,
            analysis,
            refined: BTreeSet::new(),
            texts: self.ready.own_texts().cloned().collect(),
        })
    }

    /// In a small design they wait for the next pass.
    fn lost_states(&self) -> Result<Vec<Finding>, Problem> {
        if !self.ready.is_large {
            return Ok(Vec::new());
        }
        let Some(base) = self.base() else {
            return Ok(Vec::new());
        };
        let mut edited = self.modules();
        edited.retain(|module| self.ready.is_edited_since(&base, module));
        let options = Options {
            only_lost_state: true,
            ..self.options(Pass::Warnings)
        };
        let results = self.check(Some(&base), &options).prove(&edited)?.results;
        let findings = results.into_iter().flat_map(|result| result.findings);
        Ok(findings
            .filter(|finding| finding.rule == Rule::LostState)
            .collect())
    }

    fn refine(&self, mut proofs: Proofs) -> Result<Proofs, Problem> {
        let modules = self.to_refine();
        let base = self.base();
        let options = self.options(self.job.pass);
        let mut analysis = self.prove(base.as_ref(), &options, &modules)?;
        let is_redone = |name: &String| modules.iter().any(|module| module.name == *name);
        let kept = proofs
            .analysis
            .results
            .into_iter()
            .filter(|result| !is_redone(&result.summary.name));
        analysis.results.extend(kept);
        proofs
            .refined
            .extend(modules.iter().map(|module| module.name.clone()));
        Ok(Proofs {
            pass: self.job.pass,
            analysis,
            ..proofs
        })
    }

    /// A reason opens with its place, which the editor shows by other means, and which may move.
    fn prove(
        &self,
        base: Option<&Project>,
        options: &Options,
        modules: &[&Module],
    ) -> Result<Analysis, Problem> {
        let mut analysis = self.check(base, options).prove(modules)?;
        for summary in analysis
            .results
            .iter_mut()
            .map(|result| &mut result.summary)
        {
            let opening = Problem::new("").at(summary.location.clone()).to_string();
            if let Some(rest) = summary
                .reason
                .as_ref()
                .and_then(|reason| reason.strip_prefix(&opening))
            {
                summary.reason = Some(rest.to_owned());
            }
        }
        Ok(analysis)
    }

    fn to_refine(&self) -> Vec<&Module> {
        let mut modules = self.modules();
        if self.ready.is_large && !self.job.settings.hints {
            modules.retain(|module| self.job.asked.contains(&module.name));
        }
        modules
    }

    fn modules(&self) -> Vec<&Module> {
        self.ready.modules.iter().collect()
    }

    fn base(&self) -> Option<Project> {
        self.job.settings.lost_state()?;
        self.ready.at_head()
    }

    fn options(&self, pass: Pass) -> Options {
        let settings = self.job.settings;
        Options {
            hints: pass > Pass::Warnings,
            effort: if pass == Pass::Deeper {
                settings.idle_effort.into()
            } else {
                1
            },
            lost_state: settings.lost_state().unwrap_or(Severity::Information),
            baseline: self.ready.baseline.clone(),
            yosys: self.yosys.clone(),
            cache: self.cache.clone(),
            ..Options::default()
        }
    }

    fn check<'c>(&'c self, base: Option<&'c Project>, options: &'c Options) -> Check<'c> {
        Check {
            project: &self.ready.project,
            base,
            options,
            stop: &self.job.stop,
            on_event: self.on_event,
        }
    }
}

fn has_failures(analysis: &Analysis) -> bool {
    let mut summaries = analysis.results.iter().map(|result| &result.summary);
    summaries.any(|summary| summary.status == Status::Failed || !summary.unread_children.is_empty())
}
