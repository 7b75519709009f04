//! The instance tree of a netlist.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::plan::Frontend;
use super::stage::Stage;
use super::wrapper::WRAPPER;
use crate::base::cache::Key;
use crate::project::reach;
use crate::yosys::rtlil::{Design, plain};

/// Modules go by their positions in the design.
pub struct Hierarchy {
    pub root: usize,
    /// For each module, the unit that it was made from.
    units: Vec<Option<usize>>,
    by_name: FxHashMap<String, usize>,
}

impl Hierarchy {
    /// `None` if the root is not in the design.
    pub fn new(design: &Design, stage: &Stage) -> Option<Hierarchy> {
        let modules = &design.modules;
        let units: Vec<_> = modules.iter().map(|module| stage.unit_of(module)).collect();
        let names = modules.iter().map(|module| module.name.clone());
        let by_name: FxHashMap<String, usize> = names.zip(0..).collect();
        let root = match design.module(&format!("\\{WRAPPER}")) {
            Some(wrapper) => {
                let instance = wrapper.cells.iter().find(|cell| cell.name == "\\root")?;
                *by_name.get(&instance.kind)?
            }
            None => (0..modules.len()).find(|&at| {
                units[at] == Some(stage.plan.root) && modules[at].attributes.flag("top")
            })?,
        };
        Some(Hierarchy {
            root,
            units,
            by_name,
        })
    }

    /// The modules that one instantiates, each with its unit.
    pub fn children(&self, design: &Design, module: usize) -> Vec<(usize, usize)> {
        let cells = design.modules[module].cells.iter();
        let children = cells.filter_map(|cell| self.by_name.get(&cell.kind));
        children
            .filter_map(|&child| Some((child, self.units[child]?)))
            .collect()
    }

    /// The names of the black boxes in a module and below it.
    pub fn black_boxes<'a>(&self, design: &'a Design, module: usize) -> BTreeSet<&'a str> {
        let children = |at| self.children(design, at).into_iter().map(|child| child.0);
        let below = reach([module], children).into_iter();
        let kinds = below
            .flat_map(|at| &design.modules[at].cells)
            .map(|cell| &cell.kind);
        kinds
            .filter(|kind| kind.starts_with('\\') && !self.by_name.contains_key(*kind))
            .map(|kind| plain(kind))
            .collect()
    }

    /// Equal for two modules from one unit only if they are the same circuit. With `read_verilog`
    /// the parameters tell; with `read_slang`, types and interfaces count too.
    pub fn identity(
        &self,
        design: &Design,
        at: usize,
        frontend: Frontend,
        known: &mut FxHashMap<usize, Key>,
    ) -> Key {
        if let Some(&key) = known.get(&at) {
            return key;
        }
        let module = &design.modules[at];
        let mut children = Vec::new();
        for (child, _) in self.children(design, at) {
            children.push(self.identity(design, child, frontend, known));
        }
        let key = if frontend == Frontend::Verilog {
            children.sort();
            Key::of(&(&module.parameters, children))
        } else {
            let cells = Vec::from_iter(module.cells.iter().map(|cell| {
                // The name of a child's module is that of its first instance.
                let kind = if self.by_name.contains_key(&cell.kind) {
                    ""
                } else {
                    &cell.kind
                };
                (kind, &cell.name, &cell.parameters, &cell.ports)
            }));
            let storage = (&module.wires, &module.memories);
            let logic = (cells, &module.processes, &module.connections);
            Key::of(&(&module.parameters, storage, logic, children))
        };
        known.insert(at, key);
        key
    }
}
