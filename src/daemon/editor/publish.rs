//! Brings the editor up to date with the state. As the only sender of diagnostics, and one that
//! always reads the latest state, it cannot let an old result overtake a new one.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, Url};

use crate::daemon::results::{Entry, Pass, Results};
use crate::daemon::state::{Shared, State, SubjectId};
use crate::lint::finding::Severity;
use crate::yosys::Yosys;

/// How far the check of an open file is: the notification `pqe/status`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Status {
    uri: Url,
    version: i32,
    state: Stage,
    modules: usize,
    warnings: usize,
    undecided: usize,
    failure: Option<String>,
    notes: Vec<String>,
    yosys_missing: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stage {
    Checking,
    Refining,
    Idle,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &'static str = "pqe/status";
}

/// The diagnostics of one file.
#[derive(Clone, PartialEq)]
struct Page {
    real: PathBuf,
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

pub async fn run(
    client: Client,
    shared: Shared,
    wants_status: bool,
    activity: watch::Sender<Option<String>>,
) {
    let mut shown = BTreeMap::new();
    let mut told = Vec::new();
    loop {
        let (pages, hold, statuses) = {
            let state = shared.lock();
            let doing = describe(&state);
            activity.send_if_modified(|known| std::mem::replace(known, doing.clone()) != doing);
            let (pages, hold) = pages(&state, &shown);
            (
                pages,
                hold,
                if wants_status {
                    statuses(&state)
                } else {
                    Vec::new()
                },
            )
        };
        for (uri, page) in shown.iter().filter(|(uri, _)| !pages.contains_key(uri)) {
            let version = shared
                .lock()
                .documents
                .get(&page.real)
                .map(|document| document.version);
            client
                .publish_diagnostics(uri.clone(), Vec::new(), version)
                .await;
        }
        for (uri, page) in pages
            .iter()
            .filter(|(uri, page)| shown.get(uri) != Some(page))
        {
            client
                .publish_diagnostics(uri.clone(), page.diagnostics.clone(), page.version)
                .await;
        }
        for status in statuses.iter().filter(|status| !told.contains(*status)) {
            client.send_notification::<Status>(status.clone()).await;
        }
        shown = pages;
        told = statuses;
        match hold {
            Some(end) => drop(tokio::time::timeout_at(end.into(), shared.changed()).await),
            None => shared.changed().await,
        }
    }
}

/// What the editor should show, and when that changes without any event.
fn pages(state: &State, shown: &BTreeMap<Url, Page>) -> (BTreeMap<Url, Page>, Option<Instant>) {
    let mut entries: Vec<&Entry> = Vec::new();
    for (entry, _) in state.entries() {
        let is_hint = entry
            .proved
            .as_ref()
            .is_some_and(|proved| proved.finding.severity == Severity::Hint);
        if (state.settings.hints || !is_hint) && !entries.iter().any(|known| known.repeats(entry)) {
            entries.push(entry);
        }
    }
    let mut pages = BTreeMap::new();
    for Entry {
        file, diagnostic, ..
    } in entries
    {
        let document = state.documents.get(&file.real);
        let uri = document.map_or(&file.uri, |document| &document.uri).clone();
        let version = document.map(|document| document.version);
        let page = pages.entry(uri).or_insert(Page {
            real: file.real.clone(),
            version,
            diagnostics: Vec::new(),
        });
        page.diagnostics.push(diagnostic.clone());
    }
    let now = Instant::now();
    let mut ends = Vec::new();
    for (uri, page) in shown {
        let holds = state
            .subjects
            .values()
            .filter_map(|subject| subject.holds(&page.real));
        let has_news = pages.get(uri).is_some_and(|new| has_new_warning(new, page));
        if !has_news && let Some(end) = holds.filter(|&end| end > now).min() {
            pages.insert(uri.clone(), page.clone());
            ends.push(end);
        }
    }
    (pages, ends.into_iter().min())
}

/// Such a warning is what the user waits for, so the old marks are not held at its cost.
fn has_new_warning(new: &Page, shown: &Page) -> bool {
    let mut warnings = new
        .diagnostics
        .iter()
        .filter(|it| it.severity <= Some(DiagnosticSeverity::WARNING));
    warnings.any(|warning| {
        shown
            .diagnostics
            .iter()
            .all(|old| old.message != warning.message)
    })
}

fn statuses(state: &State) -> Vec<Status> {
    let nothing = Results::default();
    let statuses = state.documents.iter().map(|(real, document)| {
        let id = SubjectId::Document(real.clone());
        let results = state
            .subjects
            .get(&id)
            .and_then(|subject| subject.results())
            .unwrap_or(&nothing);
        let is_warning =
            |entry: &&Entry| entry.diagnostic.severity == Some(DiagnosticSeverity::WARNING);
        Status {
            uri: document.uri.clone(),
            version: document.version,
            state: match state.pending_pass(&id) {
                Some(Pass::Warnings) => Stage::Checking,
                Some(_) => Stage::Refining,
                None => Stage::Idle,
            },
            modules: results.modules.len(),
            warnings: results.entries.iter().filter(is_warning).count(),
            undecided: results.undecided(),
            failure: results.failure.clone(),
            notes: results.notes.clone(),
            yosys_missing: results.failure.is_some() && Yosys::find().is_err(),
        }
    });
    statuses.collect()
}

fn describe(state: &State) -> Option<String> {
    let (subject, pass) = state.running()?;
    let name = match subject {
        SubjectId::Document(file) => file.file_name()?.to_string_lossy().into_owned(),
        SubjectId::Pushed(_, module) => format!("the netlist of {module}"),
    };
    Some(match pass {
        Pass::Warnings => format!("checking {name}"),
        Pass::Everything => format!("proving more about {name}"),
        Pass::Deeper => format!("trying harder on {name}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(marks: &[(DiagnosticSeverity, &str)]) -> Page {
        let diagnostic = |&(severity, message): &(_, &str)| Diagnostic {
            severity: Some(severity),
            message: message.into(),
            ..Diagnostic::default()
        };
        Page {
            real: "a.v".into(),
            version: None,
            diagnostics: marks.iter().map(diagnostic).collect(),
        }
    }

    #[test]
    fn only_a_warning_that_is_not_yet_shown_ends_the_hold_on_old_marks() {
        let old = (DiagnosticSeverity::WARNING, "old");
        let shown = page(&[old]);
        assert!(!has_new_warning(&page(&[old]), &shown));
        assert!(!has_new_warning(
            &page(&[(DiagnosticSeverity::INFORMATION, "new")]),
            &shown
        ));
        assert!(has_new_warning(
            &page(&[old, (DiagnosticSeverity::WARNING, "new")]),
            &shown
        ));
    }
}
