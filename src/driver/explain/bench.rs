//! A finding's test bench as a file, with the command that runs it.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::driver::{Error, save, shell};
use crate::lint::Rule;
use crate::lint::finding::{Finding, ModuleSummary, Test, TestSignal};
use crate::project::simulation::SimulationInputs;
use crate::project::{Module, Project};
use crate::report::trace::{self, Bench};
use crate::report::{Report, listed};
use crate::verilog::lexer;
use crate::yosys::program::on_path;

/// pqe defines these, so a simulator must too if it is to see the same design.
const PREDEFINED: [&str; 2] = ["SYNTHESIS", "YOSYS"];

/// Returns what to tell the user. Writes nothing if no bench can tell the bug from its fix.
pub fn write(
    path: &Path,
    finding: &Finding,
    test: &Test,
    project: &Project,
    report: &Report,
) -> Result<String, Error> {
    let refuse = |why: String| format!("wrote no test bench: {why}");
    let module = project
        .modules
        .iter()
        .find(|module| module.name == finding.module);
    let summary = report
        .modules
        .iter()
        .find(|summary| summary.name == finding.module);
    let (module, summary) = module
        .zip(summary)
        .ok_or("the finding's module is unknown")?;
    require_telling(finding, test).map_err(refuse)?;
    require_children(project, module, summary).map_err(refuse)?;
    require_whole(finding, summary).map_err(refuse)?;

    let mut inputs = project.simulation_inputs(module);
    let mentions = |word: &str| {
        let mut texts = project
            .texts
            .iter()
            .filter(|text| module.files.contains(&project.absolute(&text.path)));
        texts.any(|text| lexer::code(&text.text).any(|token| token.text == word))
    };
    inputs.defines.extend(
        PREDEFINED
            .into_iter()
            .filter(|name| mentions(name))
            .map(String::from),
    );
    let node = &project.nodes[module.node];
    let text = trace::bench(&Bench {
        finding,
        test,
        resets: &summary.resets,
        // Spelling out the defaults would undo a fix that changes one.
        sets_parameters: !node.governors.is_empty()
            || !node.overrides.is_empty()
            || summary.has_guessed_parameters,
        may_improvise: !mentions("assume"),
    });

    let mut words = vec!["iverilog", "-g2012", "-s", trace::BENCH_MODULE];
    let mut run = "vvp a.out".to_owned();
    let mut remark = String::new();
    if let Some(error) = icarus_error(&inputs, &module.name, None)? {
        words = vec![
            "verilator",
            "--binary",
            "-Wno-fatal",
            "-Wno-lint",
            "--top-module",
            trace::BENCH_MODULE,
        ];
        run = format!("obj_dir/V{}", trace::BENCH_MODULE);
        remark = format!("\n  Icarus Verilog cannot read this design: {error}");
    } else if let Some(error) = icarus_error(&inputs, trace::BENCH_MODULE, Some(&text))? {
        return Err(refuse(format!(
            "a simulator cannot watch `{}` from outside: {error}",
            finding.invariant
        ))
        .into());
    }
    save::file(path, text)?;

    let arguments = arguments(&inputs)
        .into_iter()
        .chain([operand(&path.to_string_lossy())]);
    let arguments: Vec<String> = arguments.map(|argument| shell::word(&argument)).collect();
    let command = format!("{} {} && {run}", words.join(" "), arguments.join(" "));
    Ok(format!(
        "wrote {}; run it with `{command}`{remark}",
        path.display()
    ))
}

/// A bench watches the finding's expression, so a fix must change that expression's value.
fn require_telling(finding: &Finding, test: &Test) -> Result<(), String> {
    let is_changed =
        |signal: &TestSignal| signal.actual.is_some() && finding.invariant.contains(&signal.name);
    let can_tell = match finding.rule {
        Rule::BrokenHandshake | Rule::CutValue | Rule::SurvivesReset | Rule::UndrivenSignal => true,
        // A condition that contradicts itself, or an earlier one, is fixed by writing another.
        Rule::DeadBranch => test.overridden.is_empty() || test.signals.iter().any(is_changed),
        // The other faults are in what the design does with a value that it may well have.
        _ => !finding.shows_fault,
    };
    if can_tell {
        return Ok(());
    }
    Err(format!(
        "`{}` may be the same after a fix, so no bench can tell the two apart\n  help: `--vcd FILE` writes the run",
        finding.invariant
    ))
}

/// The run to a fault or to a lost state is always one of the whole design.
fn require_whole(finding: &Finding, summary: &ModuleSummary) -> Result<(), String> {
    let is_run_of_whole = finding.shows_fault || finding.rule == Rule::LostState;
    match summary.left_out_instances.first() {
        Some(instance) if !is_run_of_whole => Err(format!(
            "`{instance}` was a black box in this check, so the test may not work in a simulator\n  help: a higher `--effort` takes it in"
        )),
        _ => Ok(()),
    }
}

/// The model lets a black box do anything, which no bench can make it do.
fn require_children(
    project: &Project,
    module: &Module,
    summary: &ModuleSummary,
) -> Result<(), String> {
    let below = crate::project::reach([module.node], |id| {
        project.nodes[id].children.iter().flatten().copied()
    });
    let mut absent: Vec<&str> = summary
        .unread_children
        .iter()
        .map(|child| child.name.as_str())
        .collect();
    for node in below.into_iter().map(|id| &project.nodes[id]) {
        let instances = node.unit.facts.instances.iter().zip(&node.children);
        absent.extend(
            instances
                .filter(|(_, child)| child.is_none())
                .map(|(instance, _)| instance.module.as_str()),
        );
    }
    absent.sort_unstable();
    absent.dedup();
    if absent.is_empty() {
        return Ok(());
    }
    Err(format!(
        "a simulator would need the source of {}",
        listed(&absent)
    ))
}

fn arguments(inputs: &SimulationInputs) -> Vec<String> {
    let folder = |folder: &Path| {
        if folder.as_os_str().is_empty() {
            ".".into()
        } else {
            folder.display().to_string()
        }
    };
    let includes = inputs
        .includes
        .iter()
        .map(|path| format!("-I{}", folder(path)));
    let defines = inputs.defines.iter().map(|define| format!("-D{define}"));
    includes
        .chain(defines)
        .chain(inputs.files.iter().map(|file| operand(file)))
        .collect()
}

/// A file name that no program takes for an option.
fn operand(file: &str) -> String {
    if file.starts_with(['-', '+']) {
        format!("./{file}")
    } else {
        file.to_owned()
    }
}

/// The first complaint of Icarus Verilog, if it is installed. Nothing is simulated.
fn icarus_error(
    inputs: &SimulationInputs,
    top: &str,
    bench: Option<&str>,
) -> Result<Option<String>, Error> {
    let Some(program) = on_path("iverilog") else {
        return Ok(None);
    };
    let folder = tempfile::Builder::new().prefix("pqe-").tempdir()?;
    let mut command = Command::new(program);
    command
        .args(["-g2012", "-s", top, "-o"])
        .arg(folder.path().join("a.out"))
        .args(arguments(inputs));
    if let Some(bench) = bench {
        let path = folder.path().join("bench.v");
        save::file(&path, bench)?;
        command.arg(path);
    }
    let run = command.stdin(Stdio::null()).output()?;
    if run.status.success() {
        return Ok(None);
    }
    let log =
        String::from_utf8_lossy(&run.stderr).replace(&format!("{}/", folder.path().display()), "");
    let complaint = log
        .lines()
        .find(|line| line.contains("error") || line.contains("sorry"));
    Ok(Some(
        complaint
            .or(log.lines().next())
            .unwrap_or("it failed")
            .to_owned(),
    ))
}
