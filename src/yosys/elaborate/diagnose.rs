//! From the log of a failed run to the units at fault, with messages in the user's terms.

use std::collections::BTreeSet;

use super::plan::Frontend;
use super::probes;
use super::reword::{UNIMPLEMENTED, in_plain_words, leading_number, module_name, reword};
use super::stage::{DESIGN, MOST_STEPS, Stage};
use crate::base::Problem;
use crate::base::source::Location;
use crate::verilog::unit::plain;
use crate::yosys::reading::{Member, Reading, Rewrite, fills};

/// How `read_slang` says that it gave up on a loop.
const STEP_LIMITS: [&str; 3] = ["unroll limit", "maximum step limit", "maximum number of"];

pub struct Fault {
    /// `None` if the log does not tell.
    pub unit: Option<usize>,
    pub problem: Problem,
    pub cause: Cause,
}

/// What could be tried next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The other front end may do better.
    Frontend,
    /// No front end would, or the other would run away.
    Source,
    /// The file of this name, for a `$readmemh`.
    MissingImage(String),
    /// Our own asking for the value of a constant, and whether as that is a `real`.
    Constant {
        is_real: bool,
    },
    /// Our own shortening of a loop that fills a memory.
    Fill,
    /// Our own low limit on steps, in a loop that has an end.
    LongLoop,
    /// These variables are assigned only by a reset, and got no flip-flop.
    NoFlipFlop(BTreeSet<String>),
    Needs(Rewrite),
    /// A name of another module's signal.
    OutsideName,
    NoModport,
    /// A variable that `read_slang` finds no name for.
    Nameless,
    /// An `$error`, with which a module refuses its parameters.
    Check,
}

impl Cause {
    fn help(&self) -> Option<&'static str> {
        match self {
            Cause::Source => {
                Some("look for a loop that never ends, or a parameter that is too large")
            }
            Cause::MissingImage(_) => Some(
                "put the file beside the source, or list the module under `black_boxes` in pqe.toml",
            ),
            Cause::NoModport => Some("name a modport in the declaration of the port"),
            Cause::Check => Some("give the module other values, under [parameters] in pqe.toml"),
            _ => None,
        }
    }
}

impl Fault {
    pub fn new(unit: Option<usize>, problem: Problem, cause: Cause) -> Fault {
        Fault {
            unit,
            problem,
            cause,
        }
    }
}

/// At least one, in the order of the log.
pub fn faults(log: &str, stage: &Stage) -> Vec<Fault> {
    let mut errors: Vec<&str> = log.lines().filter(|line| message(line).is_some()).collect();
    // After its errors, `read_slang` says that there were some.
    if errors.iter().any(|line| design_line(line).is_some()) {
        errors.retain(|line| design_line(line).is_some());
    } else {
        errors.truncate(1);
    }
    if errors.is_empty() {
        let last_words = log.lines().rfind(|line| line.contains(char::is_alphabetic));
        errors.push(last_words.unwrap_or("Yosys failed and said nothing"));
    }
    errors.iter().map(|line| fault(line, log, stage)).collect()
}

/// Whether it is about a port, a signal or a field that is not there.
pub fn misses_a_name(problem: &Problem) -> bool {
    let phrases = ["does not exist", "is not declared", "no member named"];
    phrases.iter().any(|it| problem.message.contains(it))
}

fn message(line: &str) -> Option<&str> {
    let parts = line.split_once("ERROR:").or(line.split_once(": error: "));
    parts.map(|parts| parts.1.trim_start())
}

/// The first line of the design file that a line of the log names.
pub fn design_line(line: &str) -> Option<usize> {
    let number = |rest: &str| Some(leading_number(rest.strip_prefix(':')?)?.0);
    line.split(DESIGN).skip(1).find_map(number)
}

fn fault(line: &str, log: &str, stage: &Stage) -> Fault {
    let message = message(line).unwrap_or(line);
    let says = |texts: &[&str]| texts.iter().any(|text| message.contains(text));
    let number = design_line(line);
    let (unit, location) = number.and_then(|it| stage.source_of(it)).unzip();
    let unit = unit
        .or_else(|| named_unit(message, stage))
        .or_else(|| in_progress(log, stage));
    if says(&[
        "polarity of condition",
        "Async reset",
        "edge sensitive events",
    ]) && let Some(fault) = unit
        .iter()
        .chain(&stage.plan.units)
        .find_map(|&id| edge_mismatch(id, stage))
    {
        return fault;
    }

    if says(&["unroll limit"]) && !message.contains(&MOST_STEPS.to_string()) {
        let open = unit.zip(location.as_ref());
        return match open.and_then(|(id, place)| open_loop_around(id, place, stage)) {
            Some(problem) => Fault::new(unit, problem, Cause::Source),
            None => Fault::new(unit, Problem::new(message).at(location), Cause::LongLoop),
        };
    }
    if says(&[UNIMPLEMENTED, "isBitstreamType", "isFixedSize"])
        && let Some(problem) = unsupported(stage)
    {
        return Fault::new(unit, problem, Cause::Frontend);
    }
    if says(&["count_id(wire->name)"])
        && let Some(fault) = repeated_declaration(stage)
    {
        return fault;
    }
    let text = number.map_or("", |number| stage.line(number));
    // The first quotation. An apostrophe within a word starts none.
    let quoted = message.split_once(" '").or(message.split_once(" `"));
    let quoted = quoted
        .and_then(|(_, rest)| rest.split(['\'', '`']).next())
        .unwrap_or_default();
    let shared_variable = shared_variable(log).filter(|_| number.is_none());
    let cause = if fills::LABELS.iter().any(|label| text.contains(label)) {
        Cause::Fill
    } else if text.contains(probes::MODULE) {
        Cause::Constant {
            is_real: says(&["real'"]),
        }
    } else if stage.plan.frontend == Frontend::Verilog && says(&["with non-constant value"]) {
        Cause::Constant { is_real: false }
    } else if says(&["open file"]) {
        Cause::MissingImage(quoted.to_owned())
    } else if says(&STEP_LIMITS) {
        Cause::Source
    } else if says(&["$error encountered", "$fatal encountered"]) {
        Cause::Check
    } else if says(&["replication constant can only be zero"]) {
        Cause::Needs(Rewrite::PaddedReplications)
    } else if says(&["type string with dynamic size"]) {
        Cause::Needs(Rewrite::Messages)
    } else if says(&["must provide a return value"]) {
        Cause::Needs(Rewrite::BareReturns)
    } else if says(&["simple if-else pattern expected"]) {
        Cause::Needs(Rewrite::ScatteredResets)
    } else if says(&["match declared enum type width"]) {
        Cause::Needs(Rewrite::UnsizedMembers)
    } else if says(&["assign to a net within a procedural"]) {
        Cause::Needs(Rewrite::AssignedNets)
    } else if says(&[
        "value must be positive",
        "is reversed",
        "unsynthesizable feature",
    ]) {
        Cause::Needs(Rewrite::EmptySelects)
    } else if shared_variable.is_some_and(|name| name.contains('.')) {
        Cause::Needs(Rewrite::AutomaticFunctions)
    } else if shared_variable.is_some() {
        Cause::Needs(Rewrite::SharedConstants)
    } else if says(&["undeclared identifier"]) {
        Cause::Needs(Rewrite::LeakedNames)
    } else if says(&["unsupported language feature"]) && text.contains("disable") {
        Cause::Needs(Rewrite::Disables)
    } else if says(&["hierarchical reference across"]) {
        Cause::OutsideName
    } else if says(&["unreachable"]) && says(&["variables.cc"]) {
        Cause::Nameless
    } else if says(&["must be a modport"]) {
        Cause::NoModport
    } else {
        Cause::Frontend
    };

    let mut problem = Problem::new(reword(message, stage));
    problem.help = cause.help().map(str::to_owned);
    let is_dotted = says(&["undeclared identifier"]) && text.contains(&format!("{quoted}."));
    if cause == Cause::OutsideName || is_dotted {
        problem = Problem::new("this name reaches into another module, which pqe cannot follow")
            .help("pass the signal through a port");
    } else if let Some(name) = shared_variable.filter(|name| is_used_by_a_method(name, stage)) {
        problem = Problem::new(format!(
            "a function or task of an interface uses `{name}`, which pqe cannot follow from here"
        ))
        .help("call it on a port or on one element of a port, or use the interface's signals directly");
    } else if let Some(name) = shared_variable {
        problem = Problem::new(format!(
            "`{name}` is a variable outside any module, which pqe cannot follow"
        ))
        .help("make it a `localparam`, or pass it through a port");
    } else if let Some(plainer) = in_plain_words(message, text) {
        problem = plainer;
    } else if says(&["find object for defparam"]) {
        problem.message =
            format!("an instance sets `{quoted}`, which is no parameter of this module");
    } else if says(&["undeclared identifier"])
        && let Some(id) = unit
    {
        problem = undeclared(quoted, id, stage);
    }
    Fault::new(unit, problem.at(location), cause)
}

/// `read_slang` has no wire for a variable of a package or a file, and says so only among the details of an internal error.
fn shared_variable(log: &str) -> Option<&str> {
    let (_, rest) = log.split_once("wire for symbol ")?;
    let (name, _) = rest.split_once(" is missing")?;
    let is_of_a_file = rest.contains(&format!("(id $root.{name})"));
    (name.contains("::") || is_of_a_file).then_some(name)
}

fn is_used_by_a_method(path: &str, stage: &Stage) -> bool {
    let Some((_, name)) = path.rsplit_once('.') else {
        return false;
    };
    let signal = Member::Signal(name.to_owned());
    stage.plan.units.iter().any(|&id| {
        let reading = Reading::of(&stage.project.nodes[id].unit);
        let mut mentions = reading.methods.values().flat_map(|it| &it.mentions);
        mentions.any(|it| it.1 == signal)
    })
}

fn open_loop_around(id: usize, place: &Location, stage: &Stage) -> Option<Problem> {
    let reading = Reading::of(&stage.project.nodes[id].unit);
    let mut loops = reading
        .open_loops
        .iter()
        .map(|it| stage.locate(id, it.clone()));
    let open =
        loops.find(|it| it.file == place.file && (it.line..=it.end_line).contains(&place.line))?;
    let problem =
        Problem::new("data decides when this loop ends, and Yosys finds no limit to its steps");
    Some(
        problem
            .at(open)
            .help("count up to a constant in a `for` loop, and test the data in an `if` within it"),
    )
}

/// The likely cause of an error that has no place.
fn unsupported(stage: &Stage) -> Option<Problem> {
    stage.plan.units.iter().find_map(|&id| {
        let found = Reading::of(&stage.project.nodes[id].unit)
            .unsupported
            .clone()?;
        let problem = Problem::new(format!("Yosys cannot read {}", found.what));
        Some(problem.at(stage.locate(id, found.bytes)).help(found.help))
    })
}

fn repeated_declaration(stage: &Stage) -> Option<Fault> {
    stage.plan.units.iter().find_map(|&id| {
        let (name, bytes) = Reading::of(&stage.project.nodes[id].unit)
            .repeated
            .clone()?;
        let problem = Problem::new(format!("`{name}` is declared twice"))
            .at(stage.locate(id, bytes))
            .help("delete one of the two, or rename it");
        Some(Fault::new(Some(id), problem, Cause::Frontend))
    })
}

pub fn undeclared(name: &str, unit: usize, stage: &Stage) -> Problem {
    let reading = Reading::of(&stage.project.nodes[unit].unit);
    let declared = reading.signals.iter().chain(reading.parameters.keys());
    Problem::new(format!("`{name}` is not declared"))
        .help("declare it")
        .suggest(name, declared.map(String::as_str))
}

pub fn edge_mismatch(id: usize, stage: &Stage) -> Option<Fault> {
    let reading = Reading::of(&stage.project.nodes[id].unit);
    let found = reading.edge_mismatch.as_ref()?;
    let reset = &found.reset;
    let (edge, level, right_edge, right_test) = if found.tests_high {
        ("falling", "high", "posedge", "!")
    } else {
        ("rising", "low", "negedge", "")
    };
    let message =
        format!("this block waits for the {edge} edge of `{reset}`, but resets when it is {level}");
    let problem = Problem::new(message)
        .at(stage.locate(id, found.bytes.clone()))
        .help(format!(
            "write `{right_edge} {reset}`, or `if ({right_test}{reset})`"
        ));
    Some(Fault::new(Some(id), problem, Cause::Source))
}

/// The module that a message of `read_verilog` is about.
fn named_unit(message: &str, stage: &Stage) -> Option<usize> {
    if let Some((_, rest)) = message.split_once("in module `") {
        return stage.plan.unit_named(module_name(rest));
    }
    if !message.contains("cell") {
        return None;
    }
    let owner = |quoted: &str| stage.plan.unit_named(plain(quoted.split_once('.')?.0));
    message.split('`').skip(1).find_map(owner)
}

/// The module that `read_verilog` was elaborating when the log ended.
fn in_progress(log: &str, stage: &Stage) -> Option<usize> {
    let is_step = |line: &&str| line.contains(". Executing ") || line.contains(". Analyzing ");
    let (_, quoted) = log.lines().rfind(is_step)?.split_once("for module `")?;
    stage.plan.unit_named(module_name(quoted))
}
