//! The result of a check, and the forms that it is written in.

pub mod concise;
pub mod explanation;
pub mod github;
pub mod rules;
pub mod sarif;
pub mod shard;
mod summary;
pub mod text;
pub mod trace;
mod words;
pub mod yosys_log;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub use words::{bits, counted, digest, listed, numbers, severity_name};

use crate::base::Problem;
use crate::base::source::Location;
use crate::lint::finding::{Finding, ModuleSummary, Severity, Status};

pub const VERSION: u32 = 1;

/// The JSON report, so fields are only added.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    pub version: u32,
    pub findings: Vec<Finding>,
    pub modules: Vec<ModuleSummary>,
    #[serde(default)]
    pub notices: Vec<Notice>,
    #[serde(default)]
    pub suppressed: Suppressed,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<shard::Part>,
    /// Whether the time budget ran out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub out_of_time: bool,
}

/// Something to say about the run that is no finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Notice {
    pub kind: NoticeKind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum NoticeKind {
    /// Something could not be read; the run fails.
    Error,
    BadWaiver,
    UnusedWaiver,
    UnusedBaseline,
    Note,
}

impl NoticeKind {
    /// The name that is shown beside a notice, as a rule's is beside a finding.
    pub fn code(self) -> Option<&'static str> {
        match self {
            NoticeKind::BadWaiver => Some("bad-waiver"),
            NoticeKind::UnusedWaiver => Some("unused-waiver"),
            NoticeKind::UnusedBaseline => Some("unused-baseline"),
            NoticeKind::Error | NoticeKind::Note => None,
        }
    }
}

impl Notice {
    pub fn new(kind: NoticeKind, message: impl Into<String>) -> Notice {
        Notice {
            kind,
            location: None,
            message: message.into(),
        }
    }

    pub fn note(message: impl Into<String>) -> Notice {
        Notice::new(NoticeKind::Note, message)
    }

    pub fn error(message: impl Into<String>) -> Notice {
        Notice::new(NoticeKind::Error, message)
    }
}

impl From<Problem> for Notice {
    fn from(mut problem: Problem) -> Notice {
        let location = problem.location.take().map(|location| *location);
        Notice {
            location,
            ..Notice::error(problem.to_string())
        }
    }
}

/// A note, with all the modules that have it.
struct ModuleNote<'a> {
    text: String,
    modules: Vec<&'a str>,
}

impl ModuleNote<'_> {
    fn notice(&self) -> Notice {
        Notice::note(format!("in {}: {}", listed(&self.modules), self.text))
    }
}

/// How many findings were left out, by cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suppressed {
    pub waived: usize,
    pub baseline: usize,
    /// Those that the revision compared with has too.
    pub old: usize,
}

impl Default for Report {
    fn default() -> Report {
        Report {
            version: VERSION,
            findings: Vec::new(),
            modules: Vec::new(),
            notices: Vec::new(),
            suppressed: Suppressed::default(),
            shard: None,
            out_of_time: false,
        }
    }
}

impl Report {
    /// Puts everything in an order that does not depend on threads or shards.
    pub fn sort(&mut self) {
        self.findings.sort_by_cached_key(|finding| {
            let Finding {
                severity,
                location,
                rule,
                module,
                invariant,
                ..
            } = finding;
            (
                *severity,
                location.clone(),
                *rule,
                module.clone(),
                invariant.clone(),
            )
        });
        self.modules.sort_by_cached_key(|module| {
            let module = module.clone();
            (
                module.name,
                module.status,
                module.undecided,
                module.assumptions,
                module.reason,
            )
        });
        self.notices.sort();
        self.notices.dedup();
    }

    /// Adds the results of other modules.
    pub fn append(&mut self, other: Report) {
        self.findings.extend(other.findings);
        self.modules.extend(other.modules);
        self.notices.extend(other.notices);
        self.suppressed.waived += other.suppressed.waived;
        self.suppressed.baseline += other.suppressed.baseline;
        self.suppressed.old += other.suppressed.old;
        self.out_of_time |= other.out_of_time;
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .count()
    }

    /// Whether something could not be read or analysed.
    pub fn has_failures(&self) -> bool {
        self.count_modules(Status::Failed) > 0
            || self
                .notices
                .iter()
                .any(|notice| notice.kind == NoticeKind::Error)
            || self.has_checked_nothing()
    }

    pub fn count_modules(&self, status: Status) -> usize {
        self.modules
            .iter()
            .filter(|module| module.status == status)
            .count()
    }

    /// Whether the time ran out before there was anything to show for it.
    fn has_checked_nothing(&self) -> bool {
        self.out_of_time
            && self.count_modules(Status::Complete) == 0
            && self.count_modules(Status::Partial) > 0
            && self.count(Severity::Warning) == 0
    }

    /// Makes it an error that a module was only partly checked.
    pub fn require_complete(&mut self) {
        for mut shortfall in self.shortfalls(Status::Partial) {
            shortfall.kind = NoticeKind::Error;
            self.notices.push(shortfall);
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are strings") + "\n"
    }

    pub fn from_json(text: &str) -> Result<Report, String> {
        let malformed = |error| format!("this is no report of `pqe check --format json`: {error}");
        let report: Report = serde_json::from_str(text).map_err(malformed)?;
        match report.version {
            VERSION => Ok(report),
            other => Err(format!(
                "this report has version {other}, and this pqe reads version {VERSION}"
            )),
        }
    }

    /// The notices, and one more for each thing that the modules' summaries must tell the user.
    pub fn all_notices(&self) -> Vec<Notice> {
        let mut notices = self.notices_of_the_run();
        notices.extend(self.notes_of_modules().iter().map(ModuleNote::notice));
        notices
    }

    /// All but the notes of modules.
    fn notices_of_the_run(&self) -> Vec<Notice> {
        let mut notices = self.notices.clone();
        for shortfall in [Status::Partial, Status::Failed]
            .into_iter()
            .flat_map(|status| self.shortfalls(status))
        {
            if self
                .notices
                .iter()
                .all(|known| known.message != shortfall.message)
            {
                notices.push(shortfall);
            }
        }
        if self.has_checked_nothing() {
            notices.push(Notice::error("the time ran out before any module was checked to the end\n  help: raise the budget"));
        }
        notices
    }

    /// Each stands once, as all the parents of a black box have the same note.
    fn notes_of_modules(&self) -> Vec<ModuleNote<'_>> {
        let mut groups: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
        for module in &self.modules {
            let black_boxes = module.unread_children.iter().map(|child| {
                format!(
                    "`{}` is a black box, as it cannot be read: {}",
                    child.name, child.reason
                )
            });
            for note in black_boxes.chain(module.notes.iter().cloned()) {
                groups.entry(note).or_default().insert(&module.name);
            }
        }
        let note = |(text, modules)| ModuleNote {
            text,
            modules: Vec::from_iter(modules),
        };
        groups.into_iter().map(note).collect()
    }

    /// One notice for each reason that modules have this status.
    fn shortfalls(&self, status: Status) -> Vec<Notice> {
        let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for module in self.modules.iter().filter(|module| module.status == status) {
            let reason = module
                .reason
                .as_deref()
                .unwrap_or("candidates were left undecided");
            groups.entry(reason).or_default().push(&module.name);
        }
        let notice = |(reason, names): (&str, Vec<&str>)| {
            let verb = if names.len() == 1 { "was" } else { "were" };
            let names = listed(&names);
            match status {
                Status::Failed => Notice::error(format!("{names} {verb} not checked: {reason}")),
                _ => Notice::note(format!("{names} {verb} only partly checked: {reason}")),
            }
        };
        groups.into_iter().map(notice).collect()
    }
}

#[cfg(test)]
pub mod fixture {
    use serde_json::json;

    use super::Report;

    /// One warning in a file of that name, with that message.
    pub fn report(file: &str, message: &str) -> Report {
        let report = json!({"version": 1,
            "findings": [{"rule": "unreachable-value", "severity": "warning", "module": "fifo",
                "message": message, "invariant": "data != 5", "signals": ["data"],
                "location": {"file": file, "line": 3, "column": 11, "end_line": 3, "end_column": 22},
                "label": "this condition keeps it out", "notes": ["proved for every cycle"],
                "related": [{"file": file, "line": 1, "column": 11, "end_line": 1, "end_column": 15,
                    "message": "declared here"}]}],
            "modules": [{"name": "fifo", "status": "complete", "undecided": 0, "assumptions": []}]});
        serde_json::from_value(report).unwrap()
    }
}
