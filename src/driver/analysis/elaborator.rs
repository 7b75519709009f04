//! Gives the lint other elaborations of a module of the project.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rayon::prelude::*;

use crate::driver::Check;
use crate::lint::Elaborator;
use crate::netlist::Netlist;
use crate::project::{Module, Project};
use crate::yosys::{self, Variant, Yosys};

pub struct ProjectElaborator<'a> {
    check: &'a Check<'a>,
    module: &'a Module,
    yosys: &'a Yosys,
    only_children: BTreeSet<&'a str>,
}

impl<'a> ProjectElaborator<'a> {
    pub fn new(
        check: &'a Check<'a>,
        module: &'a Module,
        yosys: &'a Yosys,
    ) -> ProjectElaborator<'a> {
        ProjectElaborator {
            check,
            module,
            yosys,
            only_children: only_children(check.project, module),
        }
    }

    fn lowered(&self, variant: &Variant) -> Option<Netlist> {
        self.check
            .lower(
                &variant.run.design,
                &variant.rtlil_name,
                &variant.run.sources,
            )
            .ok()
    }
}

/// The checked modules that this one instantiates, and no other does.
pub fn only_children<'p>(project: &'p Project, module: &Module) -> BTreeSet<&'p str> {
    let mut children: BTreeSet<usize> = project.nodes[module.node]
        .children
        .iter()
        .flatten()
        .copied()
        .collect();
    for (_, other) in project
        .nodes
        .iter()
        .enumerate()
        .filter(|(id, _)| *id != module.node)
    {
        if other.unit.simulation_only.is_none() {
            children.retain(|&child| !other.children.contains(&Some(child)));
        }
    }
    let checked = project
        .modules
        .iter()
        .filter(|child| children.contains(&child.node));
    checked.map(|child| child.name.as_str()).collect()
}

impl Elaborator for ProjectElaborator<'_> {
    fn with_parameters(
        &self,
        settings: &[Vec<(String, String)>],
        visit: &mut dyn FnMut(usize, &Netlist) -> ControlFlow<()>,
    ) {
        let variants = yosys::elaborate_with(
            self.check.project,
            self.module,
            settings,
            self.yosys,
            self.check.stop,
        );
        let lower = |variant: &Result<Variant, _>| self.lowered(variant.as_ref().ok()?);
        let batches = variants.chunks(rayon::current_num_threads());
        let netlists = batches.flat_map(|batch| batch.par_iter().map(lower).collect::<Vec<_>>());
        for (index, netlist) in netlists.enumerate() {
            if netlist.is_some_and(|netlist| visit(index, &netlist).is_break()) {
                return;
            }
        }
    }

    fn macros_around(&self, signal: &str) -> Vec<String> {
        let regions = self
            .module
            .macro_regions
            .iter()
            .filter(|region| region.identifiers.contains(signal));
        regions.map(|region| region.macro_name.clone()).collect()
    }

    fn with_macro_flipped(&self, name: &str) -> Option<Netlist> {
        let (project, module) = self.check.project.with_macro_flipped(self.module, name)?;
        let mut elaborated =
            yosys::elaborate(&project, &[&module], self.yosys, self.check.stop).ok()?;
        self.lowered(elaborated.pop()?.ok()?.variants.first()?)
    }

    fn is_only_parent_of(&self, child: &str) -> bool {
        self.only_children.contains(child)
    }
}
