use std::path::PathBuf;

use super::analysis::{DesignArgs, EffortArgs};
use super::format::ReportArgs;
use super::progress::Progress;
use super::{Exit, Result, output};
use crate::base::timings;
use crate::driver::task::{ChangeKind, Task};
use crate::driver::{Options, check};
use crate::engine::sat::Stop;
use crate::report::shard::Shard;
use crate::report::text;

/// Prove what a design can never do, and warn where that looks unintended
#[derive(clap::Args)]
pub struct Args {
    /// What to check [default: the project of pqe.toml, or else this folder]
    #[arg(value_name = "FILE|DIR")]
    paths: Vec<PathBuf>,
    /// Also list the invariants that look intended, as hints
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    report: ReportArgs,
    /// Judge the next commit: check what git's index changes, and report only what HEAD lacks
    #[arg(long, group = "change")]
    staged: bool,
    /// Judge a branch: report only what is new since it parted from this git revision
    #[arg(long, value_name = "REV", group = "change", conflicts_with = "base")]
    new_since: Option<String>,
    /// For the pre-commit framework: judge the commit, the range or the files that it runs on
    #[arg(long, group = "change")]
    pre_commit: bool,
    /// Check only part I of N of the modules, for `pqe merge`
    #[arg(long, value_name = "I/N", conflicts_with = "change")]
    shard: Option<Shard>,
    /// Hide the findings in this file [default: pqe-baseline.json in the project's root]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Show the findings of the baseline too
    #[arg(long, conflicts_with_all = ["baseline", "write_baseline"])]
    no_baseline: bool,
    /// Record today's findings in the baseline, so that only later ones are reported
    #[arg(long, conflicts_with_all = ["change", "shard", "base"])]
    write_baseline: bool,
    /// Print where the time went, by module and phase
    #[arg(long)]
    timings: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    effort: EffortArgs,
}

pub fn run(args: Args, stop: &Stop) -> Result<Exit> {
    if !args.timings {
        return check(&args, stop);
    }
    timings::enable();
    let exit = check(&args, stop);
    output::print_to_stderr(timings::table());
    exit
}

fn check(args: &Args, stop: &Stop) -> Result<Exit> {
    let task = args.task();
    let mut checked = args.effort.apply(stop, |stop| {
        let progress = Progress::new();
        Ok(check::run(&task, stop, &|event| progress.show(event))?)
    })?;
    if stop.is_requested() {
        return Ok(Exit::Failed);
    }
    if !args.write_baseline {
        return args.report.print(checked.report, &checked.texts);
    }
    let count = task.write_baseline(&checked)?;
    if task.is_strict {
        checked.report.require_complete();
    }
    let report = &checked.report;
    output::print_to_stderr(text::faults(report, &checked.texts));
    let path = checked.baseline.display();
    output::print(format!(
        "{}\nwrote {path}: {count} in all\n",
        report.summary()
    ))?;
    Ok(if report.has_failures() {
        Exit::Failed
    } else {
        Exit::Clean
    })
}

impl Args {
    fn task(&self) -> Task {
        let mut paths = self.paths.clone();
        let change = if self.pre_commit {
            // The framework passes only files, so a folder is among the user's own arguments.
            Some(ChangeKind::PreCommit(
                paths
                    .extract_if(.., |path| path.is_symlink() || !path.is_dir())
                    .collect(),
            ))
        } else if self.staged {
            Some(ChangeKind::Staged)
        } else {
            self.new_since.clone().map(ChangeKind::Since)
        };
        Task {
            request: self.design.request(&paths),
            change,
            shard: self.shard,
            base: self.design.base.clone(),
            baseline: self.baseline.clone(),
            applies_baseline: !self.no_baseline && !self.write_baseline,
            is_strict: self.report.strict,
            options: Options {
                hints: self.all,
                ..self.effort.options()
            },
        }
    }
}
