//! One Yosys run: from a plan to its netlist, or to its faults.

use std::sync::Arc;

use super::diagnose::{self, Cause, Fault};
use super::hierarchy::Hierarchy;
use super::plan::{Frontend, Plan};
use super::results::{ElaborateError, Run};
use super::stage::{self, Stage};
use super::{amend, distrust, fills};
use crate::base::Problem;
use crate::base::limits::YosysLimits;
use crate::engine::sat::Stop;
use crate::project::Project;
use crate::yosys::program::{Ending, Scratch, Yosys};
use crate::yosys::rtlil;

pub struct Runner<'a> {
    pub project: &'a Project,
    yosys: &'a Yosys,
    pub stop: &'a Stop,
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
        }
    }

    pub fn has_slang(&self) -> bool {
        self.yosys.slang(self.stop).is_some()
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
        let scratch = Scratch::new().map_err(fatal)?;
        let log = self.run_yosys(&stage, &scratch, limits)?;
        let mut design = read_netlist(&scratch)?;
        if is_verilog {
            refuse(distrust::misreadings(&design, &stage))?;
            refuse(distrust::warnings(&log, &stage))?;
        } else {
            refuse(amend::amend(&mut design, &stage))?;
            refuse(fills::complete(&mut design, &stage))?;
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

    /// Returns the log.
    fn run_yosys(
        &self,
        stage: &Stage,
        scratch: &Scratch,
        limits: YosysLimits,
    ) -> Result<String, RunError> {
        stage.write(scratch).map_err(fatal)?;
        let script = stage.script(self.yosys.slang(self.stop).unwrap_or_default());
        let ending = self.yosys.run(scratch, &script, limits, self.stop);
        match ending.map_err(fatal)? {
            Ending::Done(log) => Ok(log),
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

fn read_netlist(scratch: &Scratch) -> Result<rtlil::Design, RunError> {
    let unreadable = |why| unplaced(format!("cannot read the netlist that Yosys made: {why}"));
    let text = scratch.read(stage::OUTPUT);
    let text = text.map_err(|error| unreadable(error.to_string()))?;
    rtlil::parse(&text).map_err(|error| unreadable(error.to_string()))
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
