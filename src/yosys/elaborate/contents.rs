//! Memories whose initial contents are not known, and so can be any.

use super::diagnose::{Cause, Fault};
use super::stage::Stage;
use crate::base::Problem;
use crate::yosys::reading::{Reading, fills};
use crate::yosys::rtlil::{self, Cell, Design, Memory, Module};

/// An attribute of a memory whose loop was too long to run.
const NOT_COMPUTED: &str = "pqe$not_computed";

/// Takes out what `read_slang` has put into them. A fault for each unit in which that cannot be done.
pub fn forget(design: &mut Design, stage: &Stage) -> Vec<Fault> {
    let mut faults = Vec::new();
    for module in &mut design.modules {
        let Some(id) = stage.unit_of(module) else {
            continue;
        };
        forget_computed(module, stage);
        if let Some(file) = stage.plan.concessions.missing_images.get(&id)
            && let Some(images) = &Reading::of(&stage.project.nodes[id].unit).images
        {
            let may_be_zeroed = |name: &str| images.zeroed.contains(rtlil::local_name(name));
            clear(module, may_be_zeroed);
            // The zeros of an array that is no memory are part of the logic.
            if module.wires.iter().any(|wire| may_be_zeroed(&wire.name)) {
                let problem = Problem::new(format!("the memory image `{file}` was not found"));
                let cause = Cause::MissingImage(file.clone());
                faults.push(Fault::new(Some(id), problem, cause));
            }
        }
    }
    faults
}

/// The memories that a loop was to fill.
pub fn not_computed(module: &Module) -> impl Iterator<Item = &Memory> {
    let memories = module.memories.iter();
    memories.filter(|memory| memory.attributes.flag(NOT_COMPUTED))
}

fn forget_computed(module: &mut Module, stage: &Stage) {
    let cells = module.cells.iter();
    let marked = cells.filter(|cell| is_marked(cell, fills::ANY_WORDS, stage));
    let names = Vec::from_iter(marked.map(|cell| memory_of(cell).to_owned()));
    clear(module, |name| names.iter().any(|it| it == name));
    for memory in &mut module.memories {
        if names.contains(&memory.name) {
            memory.attributes.set_flag(NOT_COMPUTED);
        }
    }
}

fn clear(module: &mut Module, is_unknown: impl Fn(&str) -> bool) {
    let cells = &mut module.cells;
    cells.retain(|cell| !(is_initial(cell) && is_unknown(memory_of(cell))));
}

/// Whether it sets initial contents, in a block with one of the labels of `reading::fills`.
pub fn is_marked(cell: &Cell, label: &str, stage: &Stage) -> bool {
    is_initial(cell) && stage.line_of(&cell.attributes).contains(label)
}

fn is_initial(cell: &Cell) -> bool {
    cell.kind == "$meminit_v2"
}

fn memory_of(cell: &Cell) -> &str {
    cell.parameters.text("MEMID").unwrap_or_default()
}
