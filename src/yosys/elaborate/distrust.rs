//! What Yosys accepts, although its netlist would not be the user's design.

use std::collections::{BTreeMap, BTreeSet};

use super::diagnose::{self, Cause, Fault};
use super::stage::Stage;
use crate::base::Problem;
use crate::yosys::reading::Reading;
use crate::yosys::rtlil::{Design, local_name, plain};

/// The attribute of a net that the source never declares.
const IMPLICIT: &str = "pqe_implicit";

/// The constructs that `read_verilog` is known to get wrong.
pub fn misreadings(design: &Design, stage: &Stage) -> Vec<Fault> {
    let mut faults = Vec::new();
    for module in &design.modules {
        let Some(id) = stage.unit_of(module) else {
            continue;
        };
        faults.extend(diagnose::edge_mismatch(id, stage));
        let is_registers = |array: &String| {
            let mut words = module
                .wires
                .iter()
                .filter_map(|wire| wire.name.rsplit_once('['));
            words.any(|(path, _)| local_name(path) == array)
        };
        for found in &Reading::of(&stage.project.nodes[id].unit).misreadings {
            if found.unless_memory.as_ref().is_none_or(is_registers) {
                faults.push(misread(stage, id, found.bytes.clone(), found.what));
            }
        }
    }
    faults
}

fn misread(stage: &Stage, unit: usize, bytes: std::ops::Range<usize>, what: &str) -> Fault {
    let problem = Problem::new(format!("`read_verilog` is known to misread {what}"))
        .at(stage.locate(unit, bytes))
        .help("run `pqe setup yosys`, which installs a Yosys with `read_slang`");
    Fault::new(Some(unit), problem, Cause::Frontend)
}

/// `read_verilog` lets a signal be connected to a port that is not there. The signal would look undriven or unread.
pub fn missing_ports(design: &Design, stage: &Stage) -> Vec<Fault> {
    let modules = BTreeMap::from_iter(design.modules.iter().map(|it| (&it.name, it)));
    let mut faults = Vec::new();
    for cell in design.modules.iter().flat_map(|module| &module.cells) {
        let Some(child) = modules.get(&cell.kind) else {
            continue;
        };
        let ports = child.wires.iter().filter(|wire| wire.port.is_some());
        let ports = BTreeSet::from_iter(ports.map(|wire| plain(&wire.name)));
        let mut connected = cell.ports.iter().filter(|(_, bits)| !bits.is_empty());
        if let Some((name, _)) = connected.find(|(name, _)| !ports.contains(name.as_str()))
            && let Some((parent, location)) = stage.place_of(&cell.attributes)
        {
            let child = child.source_name();
            let problem = if name.starts_with('$') {
                Problem::new(format!(
                    "this has more connections than `{child}` has ports"
                ))
            } else {
                Problem::new(format!("port `{name}` does not exist in `{child}`"))
                    .suggest(name, ports)
            };
            faults.push(Fault::new(
                Some(parent),
                problem.at(location),
                Cause::Source,
            ));
        }
    }
    faults
}

/// The warnings of `read_verilog` that mean a wrong netlist.
pub fn warnings(log: &str, stage: &Stage) -> Vec<Fault> {
    let fault = |line| invented_wire(line, stage).or_else(|| widened_port(line, stage));
    log.lines().filter_map(fault).collect()
}

/// It makes a wire of one bit for any name that it cannot resolve.
fn invented_wire(line: &str, stage: &Stage) -> Option<Fault> {
    let (_, rest) = line.split_once("Warning: Identifier `")?;
    let name = plain(rest.strip_suffix("' is implicitly declared.")?);
    let (id, location) = stage.source_of(diagnose::design_line(line)?)?;
    let nodes = &stage.project.nodes;
    let reading = Reading::of(&nodes[id].unit);
    let problem = if let Some((head, _)) = name.split_once('.') {
        // It resolves the members of an interface in a later pass.
        let interfaces = stage.plan.interfaces(nodes, id);
        if interfaces.iter().any(|interface| interface.0 == head) {
            return None;
        }
        Problem::new(format!("`read_verilog` cannot resolve `{name}`"))
            .help("pass a signal of another module through a port; for a field or a method, run `pqe setup yosys`")
    } else if reading.is_whole && !reading.implicit_nets.contains_key(name) {
        diagnose::undeclared(name, id, stage)
    } else {
        return None;
    };
    Some(Fault::new(Some(id), problem.at(location), Cause::Frontend))
}

/// `Resizing cell port module.instance.port from 4 bits to 5 bits.`
fn widened_port(line: &str, stage: &Stage) -> Option<Fault> {
    let (_, rest) = line.split_once("Warning: Resizing cell port ")?;
    let [path, "from", before, "bits", "to", after, _] = rest.split(' ').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    if before.parse::<u32>().ok()? > after.parse().ok()? {
        return None;
    }
    let (path, port) = path.rsplit_once('.')?;
    let (path, instance) = path.rsplit_once('.')?;
    let mut names = path.split(['\\', '.']);
    let id = names.find_map(|name| stage.plan.unit_named(name))?;
    let reading = Reading::of(&stage.project.nodes[id].unit);
    let found = reading.width_sensitive.iter().find(|connection| {
        connection.instance == instance && connection.port.as_ref().is_none_or(|it| it == port)
    })?;
    let what = "arithmetic that is connected to a wider port";
    Some(misread(stage, id, found.bytes.clone(), what))
}

/// Marks each net that is not declared, and refuses it under `` `default_nettype none ``.
pub fn implicit_nets(design: &mut Design, stage: &Stage) -> Vec<Fault> {
    let mut faults = Vec::new();
    for module in &mut design.modules {
        let Some(id) = stage.unit_of(module) else {
            continue;
        };
        let unit = &stage.project.nodes[id].unit;
        let reading = Reading::of(unit);
        if !reading.is_whole {
            continue;
        }
        for wire in module.wires.iter_mut().filter(|wire| wire.is_named()) {
            let name = local_name(&wire.name);
            let Some(bytes) = reading.implicit_nets.get(name) else {
                continue;
            };
            // Anything else of that name is a member of an interface, or came from a package.
            if wire.width != 1 || wire.port.is_some() {
                continue;
            }
            if unit.forbids_implicit_nets {
                let mut problem =
                    diagnose::undeclared(name, id, stage).at(stage.locate(id, bytes.clone()));
                problem.message += ", and `default_nettype` is `none`";
                faults.push(Fault::new(Some(id), problem, Cause::Source));
            }
            wire.attributes.set_flag(IMPLICIT);
        }
    }
    faults
}
