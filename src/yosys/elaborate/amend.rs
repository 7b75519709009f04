//! Gives a netlist of `read_slang` the form of one of `read_verilog`, and takes out what `stage` added.

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnose::{Cause, Fault};
use super::stage::Stage;
use super::wrapper::WRAPPER;
use super::{boxes, holds, probes};
use crate::base::Problem;
use crate::verilog::unit::Unit;
use crate::yosys::reading::Reading;
use crate::yosys::rtlil::{
    Assignment, Bit, Cell, Design, Module, Value, Wire, bits_of_text, local_name, plain,
};

/// No rule reads a wider one, and each instance would pay for its bits.
const WIDEST_CONSTANT: usize = 1024;

/// Returns the faults that need another run.
pub fn amend(design: &mut Design, stage: &Stage) -> Vec<Fault> {
    let mut faults = Vec::new();
    // For each copy of a stub, the name of its black box.
    let mut stubs = FxHashMap::default();
    design.modules.retain(|module| {
        let is_stub = stage.unit_of(module).is_none() && plain(&module.name) != WRAPPER;
        if is_stub {
            stubs.insert(module.name.clone(), format!("\\{}", module.source_name()));
        }
        !is_stub
    });
    for module in &mut design.modules {
        let Some(id) = stage.unit_of(module) else {
            continue;
        };
        let unit = &stage.project.nodes[id].unit;
        name_constants(module, unit);
        let boxed_bits = restore_boxes(module, &stubs);
        let reading = Reading::of(unit);
        let is_empty = reading.is_empty;
        let is_all_boxed = is_empty || stage.stubs.unseen.contains(&id);
        let unassigned = connect_buffers(module, |bit| is_all_boxed || boxed_bits.contains(&bit));
        if is_all_boxed {
            // Any of them may be driven, though no cell is connected to it.
            module.connections.push(Assignment {
                target: unassigned.iter().copied().map(Bit::Wire).collect(),
                value: vec![Bit::Unknown; unassigned.len()],
            });
        }
        let names = unassigned
            .iter()
            .map(|&bit| local_name(&module.wire_of(bit).name));
        let lacking = holds::lacking(id, names.collect(), &reading, stage.plan);
        if !lacking.is_empty() {
            let problem = Problem::new("a register that only its reset assigns got no flip-flop");
            faults.push(Fault::new(Some(id), problem, Cause::NoFlipFlop(lacking)));
        }
        if is_empty {
            module.attributes.set_flag("blackbox");
        }
        for wire in &mut module.wires {
            wire.signed |= wire.is_named() && reading.signed.contains(local_name(&wire.name));
            if wire.name.ends_with(boxes::MENTION) || plain(&wire.name) == probes::LAST_WIRE {
                wire.name.replace_range(..1, "$");
            }
        }
    }
    faults
}

fn take_cells(module: &mut Module, kind: &str) -> Vec<Cell> {
    let cells = module
        .cells
        .extract_if(.., |cell| plain(&cell.kind) == kind);
    cells.collect()
}

fn name_constants(module: &mut Module, unit: &Unit) {
    for probe in take_cells(module, probes::MODULE) {
        let name = probes::constant_name(&probe.name);
        let Some((_, value)) = probe.parameters.iter().next() else {
            continue;
        };
        let bits = match value {
            Value::Bits(bits) => bits.clone(),
            Value::Text(text) => bits_of_text(text.as_bytes()),
        };
        if unit.facts.parameters.iter().any(|it| it.0 == plain(name)) {
            module.parameters.set(plain(name), value.clone());
        }
        if bits.is_empty() || bits.len() > WIDEST_CONSTANT {
            continue;
        }
        let mut wire = Wire {
            name: name.to_owned(),
            first_bit: module.bit_count(),
            width: bits.len() as u32,
            ..Wire::default()
        };
        wire.attributes.set_flag("localparam");
        module.connections.push(Assignment {
            target: wire.bits().map(Bit::Wire).collect(),
            value: bits,
        });
        module.wires.push(wire);
    }
}

/// Returns the bits that the black boxes are connected to.
fn restore_boxes(module: &mut Module, stubs: &FxHashMap<String, String>) -> FxHashSet<Bit> {
    let mut bits = FxHashSet::default();
    for cell in &mut module.cells {
        if let Some(name) = stubs.get(&cell.kind) {
            cell.kind = name.clone();
            bits.extend(cell.ports.iter().flat_map(|port| &port.1));
        }
    }
    bits
}

/// Each assignment is a buffer cell, and becomes a connection. So is the default of a variable that
/// nothing assigns: x, or 0 for a type with two states. That is dropped if it is x, or if a black
/// box may drive the bit. Returns the bits that had a default.
fn connect_buffers(module: &mut Module, is_boxed: impl Fn(Bit) -> bool) -> Vec<u32> {
    let mut unassigned = Vec::new();
    let buffers = take_cells(module, "$buf");
    let number = |cell: &Cell| cell.name.strip_prefix('$')?.parse::<u64>().ok();
    let mut wires = module.wires.iter();
    let last_wire = wires.find(|wire| plain(&wire.name) == probes::LAST_WIRE);
    let last_bit = Vec::from_iter(last_wire.map(|wire| Bit::Wire(wire.first_bit)));
    let last_written = buffers.iter().find(|cell| cell.port("Y") == last_bit);
    // If that is unknown, any constant is taken for a default, which only adds states.
    let last_written = last_written.and_then(number);
    for buffer in &buffers {
        let is_default = last_written.is_none() || number(buffer) > last_written;
        for target in buffer.port("Y") {
            if is_default && let Bit::Wire(bit) = target {
                unassigned.push(*bit);
            }
        }
        let is_dropped = |target: Bit, value: Bit| match value {
            Bit::Unknown => is_default,
            Bit::Const(_) => is_default && is_boxed(target),
            Bit::Wire(_) | Bit::Wildcard => false,
        };
        let pairs = buffer.port("Y").iter().zip(buffer.port("A"));
        let (target, value): (Vec<Bit>, Vec<Bit>) = pairs
            .map(|(&target, &value)| (target, value))
            .filter(|&(target, value)| !is_dropped(target, value))
            .unzip();
        if !target.is_empty() {
            module.connections.push(Assignment { target, value });
        }
    }
    unassigned
}
