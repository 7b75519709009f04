//! The thread that runs the jobs.

mod diagnostics;
mod gaps;
mod index;
mod memory;
mod passes;
mod plan;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub use diagnostics::editor_file;

use super::log;
use super::overlay::Overlay;
use super::results::{Entry, Pass, Results};
use super::state::{Job, Shared};
use crate::base::Problem;
use crate::base::cache::{Cache, Key};
use crate::driver::{Event, OnEvent};
use crate::report::{NoticeKind, Report};
use crate::verilog::recent_trees;
use crate::yosys::{self, Yosys};
use diagnostics::Translator;
use index::Index;
use memory::Memory;
use passes::Passes;
use plan::Plan;

/// How long the last job may take to end its Yosys and remove its files.
const LAST_JOB: Duration = Duration::from_secs(2);

const POLL: Duration = Duration::from_millis(2);

pub struct Worker {
    shared: Shared,
    ended: mpsc::Receiver<()>,
}

impl Worker {
    pub fn start(shared: Shared, pool: rayon::ThreadPool) -> io::Result<Worker> {
        recent_trees::enable();
        let (has_ended, ended) = mpsc::channel();
        let worker = Worker {
            shared: shared.clone(),
            ended,
        };
        let work = move || {
            let mut desk = Desk {
                shared,
                cache: Cache::open(),
                index: Index::default(),
                memory: Memory::default(),
                yosys: None,
            };
            while let Some(job) = desk.shared.next_job() {
                pool.install(|| desk.run_contained(&job));
            }
            let _ = has_ended.send(());
        };
        std::thread::Builder::new()
            .name("worker".into())
            .spawn(work)?;
        Ok(worker)
    }

    pub fn finish(self) {
        self.shared.update(|state| state.end());
        let _ = self.ended.recv_timeout(LAST_JOB);
    }
}

/// What the worker keeps from one job to the next.
struct Desk {
    shared: Shared,
    cache: Option<Cache>,
    index: Index,
    memory: Memory,
    /// With its key when it was found.
    yosys: Option<(Key, Yosys)>,
}

impl Desk {
    fn run_contained(&mut self, job: &Job) {
        if catch_unwind(AssertUnwindSafe(|| self.run(job))).is_err() {
            let results = Results {
                failure: Some("internal error, which is a bug in pqe: see the log".into()),
                ..Results::default()
            };
            self.shared
                .update(|state| state.finish(job, job.pass, results));
        }
        let has_more_to_do = self.shared.update(|state| {
            state.release(job);
            state.pending_pass(&job.subject).is_some()
        });
        if !has_more_to_do {
            self.end_idle_processes();
        }
    }

    fn end_idle_processes(&self) {
        if let Some((_, yosys)) = &self.yosys {
            yosys.end_idle_processes();
        }
    }

    /// That of the last job, unless the user has installed another since.
    fn current_yosys(&mut self) -> Option<Yosys> {
        let mut found = Yosys::find().ok()?;
        found.expects_repeats = true;
        self.yosys.take_if(|(key, _)| *key != found.key());
        let (_, yosys) = self.yosys.get_or_insert((found.key(), found));
        Some(yosys.clone())
    }

    fn run(&mut self, job: &Job) {
        let start = Instant::now();
        let shared = self.shared.clone();
        let files = Overlay::new(&job.documents, &job.stop);
        let plan = Plan::make(job, &files, &mut self.index);
        if let Ok(Some(ready)) = &plan.ready
            && Instant::now() < job.end_of_pause
            && !self.memory.knows(ready.code_key)
            && let Some(tool) = self.current_yosys()
        {
            let units = Vec::from_iter(ready.modules.iter().map(|module| module.node));
            yosys::prepare(&ready.project, &units, &tool);
        }
        while Instant::now() < job.end_of_pause && !job.stop.is_requested() {
            std::thread::sleep(POLL);
        }
        let is_due = shared.update(|state| {
            for (path, stamp) in files.take_stamps() {
                state.stamps.entry(path).or_insert(stamp);
            }
            state.begin(job, plan.key, plan.inputs.clone())
        });
        if !is_due {
            return;
        }
        let translator = Translator::new(job, &plan);
        let on_event = |event: Event| {
            if let Event::Found(finding) = event
                && let Some(entry) = translator.finding(finding)
            {
                shared.update(|state| state.found(job, entry));
            }
        };
        let (pass, results) = self
            .check(job, &plan, &translator, &on_event)
            .unwrap_or_else(|problem| {
                let report = Report {
                    notices: vec![problem.into()],
                    ..Report::default()
                };
                (job.pass, results_of(report, &translator))
            });
        if !job.stop.is_requested() {
            // Before the editor hears that all is done.
            self.end_idle_processes();
            let seconds = start.elapsed().as_secs_f64();
            log(format!(
                "{}: pass {:?} took {seconds:.2} s",
                plan.file.display(),
                job.pass
            ));
            if job.pass == Pass::Warnings {
                results.notes.iter().for_each(log);
            }
        }
        shared.update(|state| state.finish(job, pass, results));
    }

    fn check(
        &mut self,
        job: &Job,
        plan: &Plan,
        translator: &Translator,
        on_event: OnEvent,
    ) -> Result<(Pass, Results), Problem> {
        let Some(ready) = plan.ready.as_ref().map_err(Problem::clone)? else {
            return Ok((job.pass, Results::default()));
        };
        let passes = Passes {
            job,
            ready,
            yosys: self.current_yosys(),
            cache: &self.cache,
            on_event,
        };
        if let Some(pushed) = &job.pushed {
            return Ok((
                job.pass,
                results_of(passes.pushed(&pushed.variants)?, translator),
            ));
        }
        let (report, proofs) = passes.run(&mut self.memory)?;
        let mut results = results_of(report, translator);
        results.is_large = ready.is_large;
        for module in &ready.modules {
            if ready.is_large
                && !proofs.refined.contains(&module.name)
                && let Some((_, extent)) = translator.own_place(&module.extent)
            {
                results.unrefined.push((module.name.clone(), extent));
            }
        }
        Ok((proofs.pass, results))
    }
}

fn results_of(report: Report, translator: &Translator) -> Results {
    let gaps = translator.gaps(&report);
    let mut entries: Vec<Entry> = report
        .findings
        .iter()
        .filter_map(|found| translator.finding(found))
        .collect();
    entries.extend(
        report
            .notices
            .iter()
            .filter_map(|notice| translator.waiver_notice(notice)),
    );
    entries.extend(gaps.iter().filter_map(|gap| translator.gap_entry(gap)));
    entries.extend(
        report
            .modules
            .iter()
            .flat_map(|module| translator.module_notes(module)),
    );
    let notes = report
        .all_notices()
        .into_iter()
        .filter(|notice| notice.kind == NoticeKind::Note);
    Results {
        entries,
        failure: gaps.into_iter().next().map(|gap| gap.message),
        notes: notes.map(|notice| notice.message).collect(),
        modules: report.modules,
        ..Results::default()
    }
}
