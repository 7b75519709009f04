//! From Yosys's elaborated design to AIGER plus a source map.
//!
//! Yosys's own mapping passes take many times longer than elaboration, and lose the branches,
//! names and operators that findings are about. So the hierarchy is flattened and bit-blasted
//! here, on demand from the module's outputs and registers. Whatever is in doubt (`x`, an
//! undriven wire, an unknown cell) becomes a free input, which can only add reachable states.

mod arms;
mod cells;
mod evaluate;
mod event_lists;
mod evidence;
mod flat;
mod flatten;
mod loops;
mod memory;
mod nets;
mod operators;
mod process;
mod pruning;
mod stack;
mod storage;
#[cfg(test)]
mod tests;
mod words;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::map::{Netlist, Probe, SourceMap};
use crate::base::source::Sources;
use crate::engine::aig::{Aig, Edge};
use crate::engine::sat::Stop;
use crate::yosys::rtlil::Design;

#[derive(Clone, Debug, Default)]
pub struct LowerOptions {
    /// Modules whose outputs are free, although their source is there.
    pub black_boxes: Vec<String>,
    /// Roughly, for all that is below the module. Instances are left out to keep to it.
    pub most_gates_of_children: Option<usize>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum LowerError {
    #[error("the design has no module `{0}`")]
    NoModule(String),
    #[error(
        "the module is too large to check ({0}); check its children, or make some of them black boxes"
    )]
    TooLarge(String),
    #[error("stopped before the netlist was built")]
    Stopped,
}

type Result<T> = std::result::Result<T, LowerError>;

/// `module` is a name in the RTLIL, with its prefix.
pub fn lower(
    design: &Design,
    module: &str,
    sources: &Sources,
    options: &LowerOptions,
    stop: &Stop,
) -> Result<Netlist> {
    let top = design
        .module(module)
        .ok_or_else(|| LowerError::NoModule(module.into()))?;
    stack::with_stack(|| {
        let flat = flatten::flatten(design, top, sources, options)?;
        Lowering::new(&flat, stop).run()
    })
}

/// The circuit so far. Its methods are spread over this folder, by what they lower.
struct Lowering<'f> {
    flat: &'f flat::Flat<'f>,
    stop: &'f Stop,
    aig: Aig,
    map: SourceMap,
    probes: FxHashMap<Edge, Probe>,
    notes: BTreeSet<String>,
    values: evaluate::Values,
    sites: evidence::Sites,
    storage: storage::Storage,
    cuts: loops::Cuts,
    undriven_wires: nets::UndrivenWires,
    /// For each memory, the words that the circuit holds.
    words: Vec<Option<memory::HeldWords>>,
    elements: memory::Elements,
}

impl<'f> Lowering<'f> {
    fn new(flat: &'f flat::Flat<'f>, stop: &'f Stop) -> Lowering<'f> {
        Lowering {
            flat,
            stop,
            aig: Aig::default(),
            map: flat.top().text.empty_map(),
            probes: FxHashMap::default(),
            notes: flat.notes.clone(),
            values: evaluate::Values::new(flat),
            sites: evidence::Sites::new(flat),
            storage: storage::Storage::default(),
            cuts: loops::Cuts::default(),
            undriven_wires: nets::UndrivenWires::default(),
            words: vec![None; flat.memories.len()],
            elements: memory::Elements::default(),
        }
    }

    fn run(mut self) -> Result<Netlist> {
        self.describe_module()?;
        self.finish_storage()?;
        self.close_loops()?;
        self.note_incomplete_event_lists();
        self.map.assumptions = self.notes.into_iter().collect();
        Ok(Netlist {
            aig: self.aig,
            map: self.map,
        })
    }

    fn probe(&mut self, edge: Edge) -> Probe {
        *self.probes.entry(edge).or_insert_with(|| {
            self.aig.outputs.push(edge);
            Probe(self.aig.outputs.len() as u32 - 1)
        })
    }

    fn probe_all(&mut self, edges: &[Edge]) -> Vec<Probe> {
        edges.iter().map(|&edge| self.probe(edge)).collect()
    }

    fn free_word(&mut self, width: usize) -> Vec<Edge> {
        (0..width).map(|_| self.aig.add_input()).collect()
    }
}
