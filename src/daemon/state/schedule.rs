//! Which job runs next, and how a job records what it finds.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{State, Subject, SubjectId};
use crate::base::cache::Key;
use crate::daemon::buffer::{Document, Encoding};
use crate::daemon::results::{Entry, Pass, Record, Results};
use crate::daemon::settings::Settings;
use crate::daemon::socket::Pushed;
use crate::engine::sat::Stop;

/// The time without an edit after which the editor counts as quiet.
const QUIET: Duration = Duration::from_secs(3);

/// A job starts this long before the pause after an edit is over, and until then only reads.
const HEAD_START: Duration = Duration::from_millis(120);

/// One pass over one subject, with a snapshot of all that it needs.
pub struct Job {
    pub subject: SubjectId,
    pub pass: Pass,
    /// The modules whose intended invariants the user has asked for.
    pub asked: BTreeSet<String>,
    pub retries_failures: bool,
    pub pushed: Option<Arc<Pushed>>,
    pub documents: BTreeMap<PathBuf, Document>,
    pub roots: Vec<PathBuf>,
    pub settings: Settings,
    pub encoding: Encoding,
    /// Until then the user may still be typing, so nothing is run or shown.
    pub end_of_pause: Instant,
    pub stop: Stop,
}

pub enum Next {
    Run(Box<Job>),
    Wait(Duration),
    Sleep,
    End,
}

pub(super) struct Running {
    pub subject: SubjectId,
    /// The files that have changed since it began.
    pub changed: Vec<PathBuf>,
    pass: Pass,
    stop: Stop,
}

impl Running {
    pub fn is_refinement(&self) -> bool {
        self.pass > Pass::Warnings
    }
}

impl State {
    pub(super) fn next(&mut self, now: Instant) -> Next {
        if self.has_ended {
            return Next::End;
        }
        let wanted = self.subjects.iter().filter_map(|(id, subject)| {
            Some((
                self.wanted_pass(subject)?,
                subject.is_current,
                Reverse(subject.touched),
                id,
            ))
        });
        let Some((pass, .., id)) = wanted.min() else {
            return Next::Sleep;
        };
        let pause = if pass == Pass::Deeper {
            QUIET
        } else {
            self.settings.debounce()
        };
        let end_of_pause = self.last_edit.map_or(now, |edit| edit + pause);
        if end_of_pause > now + HEAD_START {
            return Next::Wait(end_of_pause - HEAD_START - now);
        }
        let id = id.clone();
        let stop = Stop::default();
        let Some(subject) = self.subjects.get_mut(&id) else {
            return Next::Sleep;
        };
        subject.is_doubtful = false;
        self.running = Some(Running {
            subject: id.clone(),
            changed: Vec::new(),
            pass,
            stop: stop.clone(),
        });
        Next::Run(Box::new(Job {
            subject: id,
            pass,
            asked: subject.record.asked.clone(),
            retries_failures: subject.retries_failures,
            pushed: subject.pushed.clone(),
            documents: self.documents.clone(),
            roots: self.roots.clone(),
            settings: self.settings,
            encoding: self.encoding,
            end_of_pause,
            stop,
        }))
    }

    /// The pass that a subject is waiting for or is in.
    pub fn pending_pass(&self, id: &SubjectId) -> Option<Pass> {
        let waiting = self.wanted_pass(self.subjects.get(id)?);
        let running = self
            .running
            .as_ref()
            .filter(|running| running.subject == *id);
        // Until a job has read its text, the record is still that of the text before.
        waiting.into_iter().chain(running.map(|it| it.pass)).min()
    }

    pub fn running(&self) -> Option<(&SubjectId, Pass)> {
        self.running
            .as_ref()
            .map(|running| (&running.subject, running.pass))
    }

    fn wanted_pass(&self, subject: &Subject) -> Option<Pass> {
        if subject.is_doubtful {
            Some(Pass::Warnings)
        } else {
            subject.record.next_pass(self.settings)
        }
    }

    /// Takes what the job's subject is made from. Returns whether the pass still has to run.
    pub fn begin(&mut self, job: &Job, key: Key, inputs: BTreeSet<PathBuf>) -> bool {
        self.interrupt_if(|running| running.changed.iter().any(|file| inputs.contains(file)));
        let is_overtaken = self
            .running
            .as_ref()
            .is_some_and(|running| !running.changed.is_empty());
        let Some(subject) = self.subject_of(job) else {
            return false;
        };
        if subject.record.key != key {
            if subject.is_current {
                subject.outdate();
            }
            subject.record = Record {
                key,
                inputs,
                ..Record::default()
            };
        } else if subject.record.finished.is_some() {
            subject.held = None;
        }
        subject.is_current = true;
        subject.is_doubtful = is_overtaken;
        subject.record.next_pass(job.settings) == Some(job.pass)
    }

    pub fn found(&mut self, job: &Job, entry: Entry) {
        let Some(subject) = self.subject_of(job) else {
            return;
        };
        let entries = &mut subject.record.results.entries;
        if !entries.iter().any(|known| known.repeats(&entry)) {
            entries.push(entry);
        }
    }

    /// `pass` may be later than the job's, if its results were known.
    pub fn finish(&mut self, job: &Job, pass: Pass, results: Results) {
        if let Some(subject) = self.subject_of(job) {
            subject.record.results = results;
            subject.record.finished = Some(pass);
            subject.is_current = true;
            subject.retries_failures = false;
            subject.held = None;
        }
    }

    /// Called once for every job, however it ended.
    pub fn release(&mut self, job: &Job) {
        self.running = None;
        if let Some(subject) = self.subjects.get_mut(&job.subject) {
            subject.is_doubtful |= job.stop.is_requested();
        }
    }

    fn subject_of(&mut self, job: &Job) -> Option<&mut Subject> {
        if job.stop.is_requested() {
            return None;
        }
        self.subjects.get_mut(&job.subject)
    }

    pub(super) fn interrupt(&self) {
        self.interrupt_if(|_| true);
    }

    pub(super) fn interrupt_if(&self, is_stale: impl FnOnce(&Running) -> bool) {
        if let Some(running) = self.running.as_ref().filter(|running| is_stale(running)) {
            running.stop.request();
        }
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::Url;

    use super::*;
    use crate::daemon::buffer;

    fn edit(state: &mut State, name: &str) {
        let document = Document {
            uri: Url::from_file_path(name).unwrap(),
            path: name.into(),
            version: 0,
            text: Arc::new(buffer::source("")),
            line_end: "\n",
            is_deleted: false,
        };
        state.edit(name.into(), document);
    }

    fn start(state: &mut State) -> Job {
        let Next::Run(job) = state.next(Instant::now() + QUIET) else {
            panic!("no job")
        };
        *job
    }

    fn complete(state: &mut State, job: &Job, inputs: &[&str]) {
        if state.begin(
            job,
            Key::of(inputs),
            inputs.iter().map(PathBuf::from).collect(),
        ) {
            state.finish(job, job.pass, Results::default());
        }
        state.release(job);
    }

    fn is_known(state: &State, name: &str) -> bool {
        state.subjects[&SubjectId::Document(name.into())]
            .results()
            .is_some()
    }

    #[test]
    fn the_latest_edit_goes_first_and_stops_other_work() {
        let mut state = State::default();
        edit(&mut state, "/a.v");
        edit(&mut state, "/b.v");
        let first = start(&mut state);
        assert_eq!(first.subject, SubjectId::Document("/b.v".into()));
        edit(&mut state, "/a.v");
        assert!(first.stop.is_requested());
        complete(&mut state, &first, &["/b.v"]);
        assert!(!is_known(&state, "/b.v"));
        assert!(matches!(state.next(Instant::now() - QUIET), Next::Wait(_)));
        assert_eq!(
            start(&mut state).subject,
            SubjectId::Document("/a.v".into())
        );
    }

    #[test]
    fn an_edited_file_is_being_checked_from_the_start_of_its_job() {
        let mut state = State::default();
        edit(&mut state, "/a.v");
        let job = start(&mut state);
        let results = Results {
            modules: vec![Default::default()],
            ..Results::default()
        };
        state.begin(&job, Key::of("a"), ["/a.v".into()].into());
        state.finish(&job, job.pass, results);
        state.release(&job);
        assert_eq!(state.pending_pass(&job.subject), Some(Pass::Everything));
        edit(&mut state, "/a.v");
        start(&mut state);
        assert_eq!(state.pending_pass(&job.subject), Some(Pass::Warnings));
    }

    #[test]
    fn a_file_that_changes_while_it_is_read_gives_no_result() {
        let mut state = State::default();
        edit(&mut state, "/a.v");
        let job = start(&mut state);
        state.disk_changed("/a.vh".as_ref(), true);
        complete(&mut state, &job, &["/a.v", "/a.vh"]);
        assert!(!is_known(&state, "/a.v"));

        let job = start(&mut state);
        complete(&mut state, &job, &["/a.v", "/a.vh"]);
        assert!(matches!(state.next(Instant::now() + QUIET), Next::Sleep));
        state.disk_changed("/other.v".as_ref(), true);
        assert!(is_known(&state, "/a.v"));
        state.disk_changed("/a.vh".as_ref(), true);
        assert!(!is_known(&state, "/a.v"));
    }
}
