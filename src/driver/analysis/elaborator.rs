//! Gives the lint other elaborations of a module of the project.

use std::collections::BTreeSet;

use crate::driver::Check;
use crate::lint::{Elaborator, Values};
use crate::netlist::Netlist;
use crate::project::{Module, Project};
use crate::yosys::{Trials, Variant, Yosys};

pub struct ProjectElaborator<'a> {
    check: &'a Check<'a>,
    module: &'a Module,
    yosys: &'a Yosys,
    trials: Trials<'a>,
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
            trials: Trials::new(check.project, module, yosys, check.stop),
            only_children: only_children(check.project, module),
        }
    }

    fn lowered(&self, variant: &Variant) -> Option<Netlist> {
        self.check.lower_pruned(variant).ok()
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
    fn with_parameters(&self, values: &Values) -> Option<Netlist> {
        self.lowered(&self.trials.with(values).ok()?)
    }

    fn macros_around(&self, signal: &str) -> Vec<String> {
        let regions = self
            .module
            .macro_regions
            .iter()
            .filter(|region| region.identifiers.contains(signal));
        regions.map(|region| region.macro_name.clone()).collect()
    }

    fn with_macro_flipped(&self, name: &str, values: &Values) -> Option<Netlist> {
        let (project, module) = self.check.project.with_macro_flipped(self.module, name)?;
        let trials = Trials::new(&project, &module, self.yosys, self.check.stop);
        // The macro may take a parameter away.
        let parameters = &project.nodes[module.node].unit.facts.parameters;
        let mut values = values.to_vec();
        values.retain(|(name, _)| parameters.iter().any(|parameter| parameter.0 == *name));
        self.lowered(&trials.with(&values).ok()?)
    }

    fn is_only_parent_of(&self, child: &str) -> bool {
        self.only_children.contains(child)
    }
}
