//! The options that `check`, `explain` and the Yosys pass share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::{Result, parse_seconds};
use crate::base::cache::Cache;
use crate::driver::Options;
use crate::engine::sat::Stop;
use crate::project::{RelativeTo, Request};

/// Deep expressions need deep recursion, and untouched stack costs nothing.
const STACK_BYTES: usize = 64 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Design")]
pub struct DesignArgs {
    /// Check only this module and those below it
    #[arg(long, value_name = "M")]
    top: Option<String>,
    /// Read a file list, whose paths start from the working directory
    #[arg(short = 'f', value_name = "LIST")]
    lists: Vec<PathBuf>,
    /// Read a file list, whose paths start from the list's folder
    #[arg(short = 'F', value_name = "LIST")]
    local_lists: Vec<PathBuf>,
    /// Look for headers in this folder
    #[arg(short = 'I', value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "X[=1]")]
    defines: Vec<String>,
    /// Set a parameter of the top modules, or of one as `module.N=8`
    #[arg(short = 'P', value_name = "N=8")]
    parameters: Vec<String>,
    /// Also report the states that this git revision could reach, and the design no longer can
    #[arg(long, value_name = "REV")]
    pub base: Option<String>,
}

impl DesignArgs {
    pub fn request(&self, paths: &[PathBuf]) -> Request {
        let lists = self
            .lists
            .iter()
            .map(|list| (list.clone(), RelativeTo::WorkingDirectory));
        let local_lists = self
            .local_lists
            .iter()
            .map(|list| (list.clone(), RelativeTo::List));
        Request {
            paths: paths.to_vec(),
            file_lists: lists.chain(local_lists).collect(),
            includes: self.includes.clone(),
            defines: self.defines.clone(),
            parameters: self.parameters.clone(),
            top: self.top.clone(),
            ..Request::default()
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Effort")]
pub struct EffortArgs {
    /// Stop after this time, and report the unfinished modules as partial
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    budget: Option<Duration>,
    /// Multiply the solvers' work limits, to decide more candidates
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    effort: u64,
    /// Use this many threads [default: one per core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
}

impl EffortArgs {
    pub fn options(&self) -> Options {
        Options {
            effort: self.effort,
            cache: if self.no_cache { None } else { Cache::open() },
            ..Options::default()
        }
    }

    /// Runs the work on the threads, and within the time, that the user allows.
    pub fn apply<T: Send>(
        &self,
        stop: &Stop,
        work: impl FnOnce(&Stop) -> Result<T> + Send,
    ) -> Result<T> {
        thread_pool(self.jobs)?.install(|| work(&stop.child(self.budget)))
    }
}

pub fn thread_pool(jobs: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = jobs.map_or(cores, |jobs| jobs.get().min(4 * cores));
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    builder.stack_size(STACK_BYTES).build().map_err(|error| {
        format!("cannot start {threads} threads: {error}; give a lower --jobs, or raise the limit on memory or processes").into()
    })
}
