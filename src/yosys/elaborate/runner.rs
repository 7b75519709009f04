//! One Yosys run: from a plan to its netlist, or to its faults.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use super::diagnose::{self, Cause, Fault};
use super::hierarchy::Hierarchy;
use super::plan::{Frontend, Plan};
use super::results::{ElaborateError, Run};
use super::stage::{self, Stage};
use super::{ahead, amend, contents, distrust, fills};
use crate::base::Problem;
use crate::base::cache::Key;
use crate::base::limits::YosysLimits;
use crate::base::memo::Memo;
use crate::engine::sat::Stop;
use crate::project::Project;
use crate::yosys::program::{Ending, Scratch, Yosys};
use crate::yosys::rtlil;

/// The editor's passes each elaborate the same text, and that of the last commit after every edit.
/// The limit is in bytes of Verilog, and a netlist takes some ten times as much.
static OUTPUTS: Memo<Option<Arc<Output>>> = Memo::new(4_000_000);
/// The log and the netlist of even the smallest module are worth this many.
const LEAST_WEIGHT: usize = 20_000;

struct Output {
    log: String,
    netlist: String,
}

pub struct Runner<'a> {
    pub project: &'a Project,
    yosys: &'a Yosys,
    pub stop: &'a Stop,
    /// The modules whose netlists will be checked.
    pub checked: BTreeSet<usize>,
}

/// A root with all that is below it.
pub struct Built {
    pub plan: Plan,
    pub run: Arc<Run>,
    pub hierarchy: Hierarchy,
}

pub enum RunError {
    /// At least one.
    Faults(Vec<Fault>),
    OverLimit(Problem),
    Fatal(ElaborateError),
}

impl<'a> Runner<'a> {
    pub fn new(project: &'a Project, yosys: &'a Yosys, stop: &'a Stop) -> Runner<'a> {
        Runner {
            project,
            yosys,
            stop,
            checked: BTreeSet::new(),
        }
    }

    pub fn has_slang(&self) -> bool {
        self.yosys.slang(self.stop).is_some()
    }

    pub fn limits_of_first_try(&self) -> YosysLimits {
        let limits = self.project.config.limits;
        let longest_run = Duration::from_secs(limits.yosys_seconds.into());
        limits.first_try(self.yosys.expects_repeats || self.stop.fires_within(longest_run))
    }

    pub fn prepare(&self, plan: &Plan) {
        ahead::prepare(self.project, &plan.units, self.yosys);
    }

    pub fn run(&self, plan: &Plan, limits: YosysLimits) -> Result<Built, RunError> {
        if self.stop.is_requested() {
            return Err(RunError::Fatal(ElaborateError::Stopped));
        }
        let is_verilog = plan.frontend == Frontend::Verilog;
        let stage = Stage::new(
            self.project,
            plan,
            is_verilog && self.yosys.is_oldest(self.stop),
        );
        let output =
            ahead::with_syntax_read(&stage, &self.checked, || self.output_of(&stage, limits))?;
        let mut design = rtlil::parse(&output.netlist)
            .map_err(|error| unreadable_part(&error, &output.netlist, &stage))?;
        if is_verilog {
            refuse(distrust::misreadings(&design, &stage))?;
            refuse(distrust::missing_ports(&design, &stage))?;
            refuse(distrust::warnings(&output.log, &stage))?;
        } else {
            refuse(amend::amend(&mut design, &stage))?;
            refuse(fills::complete(&mut design, &stage))?;
            refuse(contents::forget(&mut design, &stage))?;
        }
        refuse(distrust::implicit_nets(&mut design, &stage))?;
        let hierarchy = Hierarchy::new(&design, &stage)
            .ok_or_else(|| unplaced("Yosys left this module out of its netlist".into()))?;
        let sources = stage.sources;
        Ok(Built {
            plan: plan.clone(),
            run: Arc::new(Run { design, sources }),
            hierarchy,
        })
    }

    fn output_of(&self, stage: &Stage, limits: YosysLimits) -> Result<Arc<Output>, RunError> {
        let script = stage.script(self.yosys.slang(self.stop).unwrap_or_default());
        let run = || self.run_yosys(stage, &script, limits).map(Arc::new);
        if !self.yosys.expects_repeats {
            return run();
        }
        let key = Key::of(&(self.yosys.key(), stage.key(), &script));
        let mut own_error = None;
        let run_once = || run().map_err(|error| own_error = Some(error)).ok();
        let weight = stage.sources.preprocessed().len().max(LEAST_WEIGHT);
        if let Some(output) = OUTPUTS.get_or_make(key, weight, run_once) {
            return Ok(output);
        }
        // A failure may be due to a stop or a limit.
        OUTPUTS.forget(key);
        own_error.map_or_else(run, Err)
    }

    fn run_yosys(
        &self,
        stage: &Stage,
        script: &str,
        limits: YosysLimits,
    ) -> Result<Output, RunError> {
        let scratch = Scratch::new().map_err(fatal)?;
        stage.write(&scratch).map_err(fatal)?;
        let ending = self.yosys.run(&scratch, script, limits, self.stop);
        match ending.map_err(fatal)? {
            Ending::Done(log) => {
                let netlist = scratch.read(stage::OUTPUT).map_err(unreadable)?;
                Ok(Output { log, netlist })
            }
            Ending::Stopped => Err(RunError::Fatal(ElaborateError::Stopped)),
            Ending::OverLimit(_, problem) => Err(RunError::OverLimit(problem)),
            Ending::Failed(log) => {
                let faults = diagnose::faults(&log, stage);
                if faults[0].problem.location.is_none() {
                    self.check_that_yosys_works()?;
                }
                Err(RunError::Faults(faults))
            }
        }
    }

    fn check_that_yosys_works(&self) -> Result<(), RunError> {
        let version = self.yosys.version(self.stop);
        if self.stop.is_requested() {
            return Err(RunError::Fatal(ElaborateError::Stopped));
        }
        version.map_err(fatal)?;

        Ok(())
    }
}

fn unreadable(why: impl Display) -> RunError {
    unplaced(format!("cannot read the netlist that Yosys made: {why}"))
}

/// With a place, only the module at fault becomes a black box, and no further run has to find out which.
fn unreadable_part(error: &rtlil::ParseError, netlist: &str, stage: &Stage) -> RunError {
    let before = netlist.lines().take(error.line);
    let last_place = before.filter_map(diagnose::design_line).last();
    let Some((unit, location)) = last_place.and_then(|line| stage.source_of(line)) else {
        return unreadable(error);
    };
    let problem = Problem::new(format!("cannot read the netlist that Yosys made of this: {}", error.cause))
        .at(location)
        .help("shorten any long loop that has a `return` or a `break`, or list the module under `black_boxes` in pqe.toml");
    RunError::Faults(vec![Fault::new(Some(unit), problem, Cause::Source)])
}

fn refuse(faults: Vec<Fault>) -> Result<(), RunError> {
    if faults.is_empty() {
        Ok(())
    } else {
        Err(RunError::Faults(faults))
    }
}

fn unplaced(message: String) -> RunError {
    let fault = Fault::new(None, Problem::new(message), Cause::Source);
    RunError::Faults(vec![fault])
}

fn fatal(problem: Problem) -> RunError {
    RunError::Fatal(problem.into())
}
