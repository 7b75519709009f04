//! A module as it would be with one macro the other way round.

use std::collections::BTreeSet;

use super::inputs::Role;
use super::loader::Loader;
use super::node::{Node, reach};
use super::{Module, Project, link, parameters};
use crate::base::files::{Memory, View};

impl Project {
    /// The module, in a project of just what it needs, with the macro held defined if it was not and
    /// undefined if it was. `name` is that of one of its `macro_regions`. It keeps the user's parameters, but not its parents.
    ///
    /// Only the texts that were already read are used. `None` if the module cannot be read that way, or is the same.
    pub fn with_macro_flipped(&self, module: &Module, name: &str) -> Option<(Project, Module)> {
        let mut regions = module.macro_regions.iter();
        let was_defined = regions.find(|region| region.macro_name == name)?.is_defined;
        let texts = self.texts.iter();
        let files: Memory = texts
            .map(|file| (self.absolute(&file.path), file.text.clone().into_bytes()))
            .collect();
        let view = View {
            files: &files,
            directory: &self.directory,
        };

        let below = reach([module.node], |id| self.nodes[id].uses());
        let sources = below.iter().flat_map(|&id| self.nodes[id].files.iter());
        let needed: BTreeSet<_> = sources
            .map(|&file| self.absolute(&self.texts[file].path))
            .collect();
        let mut inputs = self.inputs.clone();
        for mut file in std::mem::take(&mut inputs.files) {
            if needed.contains(&view.absolute(&file.path)) {
                file.role = Role::Context;
                inputs.files.push(file);
            } else {
                inputs.spare_files.push(file.path);
            }
        }
        let mut loader = Loader::new(view, &inputs).ok()?;
        loader.loaded.lenders = self.lenders.clone();
        loader.hold_macro(name, !was_defined);
        loader.load_listed();
        link::link(&mut loader);
        let mut loaded = loader.finish();

        let root = twin(&loaded.nodes, &self.nodes[module.node])?;
        parameters::copy_overrides(&self.nodes[module.node], &mut loaded.nodes[root]);
        let is_same = texts_below(&loaded.nodes, root) == texts_below(&self.nodes, module.node);
        if is_same || loaded.nodes[root].unit.fault.is_some() {
            return None;
        }
        let project = Project::new(self.directory.clone(), inputs, loaded, &[root]);
        let flipped = project.modules[0].clone();
        Some((project, flipped))
    }
}

fn texts_below(nodes: &[Node], root: usize) -> BTreeSet<&str> {
    let below = reach([root], |id| nodes[id].uses()).into_iter();
    below.map(|id| nodes[id].unit.listing.text()).collect()
}

/// The node for the same declaration, in another reading of the sources.
fn twin(nodes: &[Node], node: &Node) -> Option<usize> {
    let is_twin = |other: &Node| {
        other.unit.name == node.unit.name && other.unit.location == node.unit.location
    };
    nodes.iter().position(is_twin)
}
