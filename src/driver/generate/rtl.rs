//! One Verilog module as the circuit after reset, under the same model as `pqe check`.

use std::collections::BTreeSet;
use std::path::Path;

use super::design::Design;
use super::monitor::Monitor;
use super::names::{Names, Word, edge};
use super::task::{Format, Task};
use crate::base::files::Disk;
use crate::driver::Error;
use crate::driver::analysis::reset_settings;
use crate::engine::aig::{Aig, Node, Symbols};
use crate::engine::sat::Stop;
use crate::netlist::map::{Probe, Signal, SignalKind, SourceMap};
use crate::netlist::{LowerOptions, Model, Netlist};
use crate::project::Project;
use crate::yosys::Yosys;

/// For assertions, only the module's own registers have names, as only those can be asserted in it.
pub fn load(task: &Task, stop: &Stop, on_note: &dyn Fn(&str)) -> Result<Design, Error> {
    let for_assertions = task.format == Format::Sva;
    let project = Project::discover(&task.request, &Disk)?;
    project.notes.iter().for_each(|note| on_note(note));
    if let Some(problem) = project.problems.first() {
        return Err(problem.to_string().into());
    }
    let (netlist, mut notes) = netlist(&project, &task.file, task.request.top.as_deref(), stop)?;
    let model = Model::new(
        &netlist,
        &reset_settings(&project.config, &netlist.map.module),
    );
    notes.extend(model.assumptions.iter().cloned());

    let circuit = model.circuit();
    let monitor = for_assertions.then(|| Monitor::new(&netlist, &model, &circuit));
    let names = names(model.map, &circuit.aig, for_assertions);
    let rare = model.rare_events(&circuit.aig);
    let mut aig = circuit.aig;
    let ports = keep_only_ports(model.map, &mut aig);
    let notes = notes
        .into_iter()
        .map(|note| format!("assumed: {note}"))
        .collect();
    Ok(Design {
        aig,
        names,
        ports,
        rare,
        notes,
        monitor,
    })
}

/// The netlist of the top module, and what its elaboration assumed.
fn netlist(
    project: &Project,
    path: &Path,
    top: Option<&str>,
    stop: &Stop,
) -> Result<(Netlist, Vec<String>), Error> {
    let modules: Vec<_> = project
        .modules
        .iter()
        .filter(|it| top.is_none_or(|top| top == it.name))
        .collect();
    let mut candidates = Vec::new();
    let mut used = BTreeSet::new();
    for (module, elaborated) in modules.iter().zip(crate::yosys::elaborate(
        project,
        &modules,
        &Yosys::find()?,
        stop,
    )?) {
        let elaborated = elaborated?;
        let design = &elaborated.variants[0].run.design;
        let cells = design
            .module(&elaborated.variants[0].rtlil_name)
            .into_iter()
            .flat_map(|it| &it.cells);
        used.extend(
            cells.filter_map(|cell| Some(design.module(&cell.kind)?.source_name().to_owned())),
        );
        candidates.push((module.name.as_str(), elaborated));
    }
    candidates.retain(|(name, _)| top.is_some() || !used.contains(*name));
    let [(_, elaborated)] = &candidates[..] else {
        let names: Vec<&str> = candidates.iter().map(|(name, _)| *name).collect();
        return Err(match names[..] {
            [] => format!(
                "{}: there is no module to work on, and this is no AIGER file",
                path.display()
            ),
            _ => format!(
                "{}: choose a module with --top: {}",
                path.display(),
                names.join(", ")
            ),
        }
        .into());
    };
    let variant = &elaborated.variants[0];
    let options = LowerOptions {
        black_boxes: project.config.black_boxes.clone(),
        most_gates_of_children: None,
    };
    let netlist = crate::netlist::lower(
        &variant.run.design,
        &variant.rtlil_name,
        &variant.run.sources,
        &options,
        stop,
    )?;
    Ok((netlist, elaborated.assumptions.iter().cloned().collect()))
}

fn names(map: &SourceMap, aig: &Aig, only_own: bool) -> Names {
    // The word with a free address stands for a whole memory, and has no name that can be asserted.
    let is_named = |signal: &&Signal| {
        signal.kind == SignalKind::Register
            && signal.address.is_none()
            && (signal.is_own || !only_own)
    };
    let latch = |&bit: &Probe| {
        let state = edge(aig, bit);
        if state.is_negated() {
            None
        } else {
            aig.latch_index(state)
        }
    };
    let word = |name: String, bits: &[Probe], lowest_index: i64, is_ascending: bool| {
        let step = if is_ascending { -1 } else { 1 };
        let indices = (0..bits.len() as i64)
            .map(|bit| lowest_index + step * bit)
            .collect();
        (Word { name, indices }, bits.iter().map(latch).collect())
    };
    let mut words = Vec::new();
    for signal in map.signals.iter().filter(is_named) {
        for field in &signal.fields {
            let name = format!("{}{}", signal.name, field.suffix);
            words.push(word(
                name,
                &signal.bits[field.bits.clone()],
                field.lowest_index,
                field.is_ascending,
            ));
        }
        words.push(word(
            signal.name.clone(),
            &signal.bits,
            signal.lowest_index,
            signal.is_ascending,
        ));
    }
    Names::new(words)
}

/// Leaves the module's output ports as the outputs, and names those and the inputs.
fn keep_only_ports(map: &SourceMap, aig: &mut Aig) -> Symbols {
    let mut ports = Symbols::default();
    let mut outputs = Vec::new();
    for signal in map.signals.iter().filter(|signal| signal.is_own) {
        for (bit, &probe) in signal.bits.iter().enumerate() {
            if signal.is_output {
                ports
                    .outputs
                    .insert(outputs.len(), signal.slice(bit..bit + 1));
                outputs.push(edge(aig, probe));
            } else if let (SignalKind::Input, Node::Input(at)) =
                (signal.kind, aig.node(edge(aig, probe)))
            {
                ports.inputs.insert(at as usize, signal.slice(bit..bit + 1));
            }
        }
    }
    aig.outputs = outputs;
    ports
}
