//! A unit in the graph of what needs what.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::Module;
use super::inputs::Role;
use crate::base::cache::Key;
use crate::base::limits::YosysLimits;
use crate::base::source::SourceFile;
use crate::verilog::preprocess::Edit;
use crate::verilog::unit::{Unit, UnitKind};

#[derive(Debug)]
pub(super) struct FilePath {
    /// As the user would write it.
    pub shown: PathBuf,
    pub absolute: PathBuf,
}

#[derive(Debug)]
pub struct Node {
    pub unit: Unit,
    /// The packages, interfaces and loose declarations that it cannot be read without.
    pub needs: Vec<usize>,
    /// For each instance, what it is an instance of.
    pub children: Vec<Option<usize>>,
    /// The modules whose instances give it its parameters. Empty if none of them sets any, nor any of an interface that it has as a port.
    pub governors: BTreeSet<usize>,
    /// The parameters that the user sets.
    pub overrides: BTreeMap<String, Edit>,
    /// Memory images, each with the edit that points a string at its copy.
    pub images: Vec<(usize, Edit)>,
    /// Of the unit's own text and place.
    pub key: Key,
    /// The file that was preprocessed to get it, and all that went into that.
    pub(super) file: usize,
    pub(super) files: Arc<BTreeSet<usize>>,
    /// `None` if its file was found by a search.
    pub(super) role: Option<Role>,
    /// The first node with the same source, if that is an earlier one.
    pub(super) original: usize,
}

impl Node {
    pub(super) fn new(
        unit: Unit,
        file: usize,
        files: Arc<BTreeSet<usize>>,
        role: Option<Role>,
    ) -> Node {
        Node {
            unit,
            needs: Vec::new(),
            children: Vec::new(),
            governors: BTreeSet::new(),
            overrides: BTreeMap::new(),
            images: Vec::new(),
            key: Key::default(),
            file,
            files,
            role,
            original: usize::MAX,
        }
    }

    pub(super) fn is_module(&self, id: usize) -> bool {
        self.unit.kind == UnitKind::Module && self.original >= id
    }

    /// Its children and its needs.
    pub(super) fn uses(&self) -> impl Iterator<Item = usize> {
        self.children.iter().flatten().chain(&self.needs).copied()
    }

    /// Sets the key. It covers only the stretch of each file that the unit came from, so an edit
    /// further down the file leaves it alone.
    pub(super) fn seal(&mut self, texts: &[SourceFile]) {
        let mut stretches: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
        for span in self.unit.listing.origins().map(|origin| origin.span) {
            let stretch = stretches.entry(span.file).or_insert((span.start, span.end));
            *stretch = (stretch.0.min(span.start), stretch.1.max(span.end));
        }
        let source = |(file, (start, end)): (usize, (usize, usize))| {
            let file: &SourceFile = &texts[file];
            (&file.path, file.position(start), file.text.get(start..end))
        };
        let sources: BTreeSet<_> = stretches.into_iter().map(source).collect();
        let images: Vec<&str> = self
            .images
            .iter()
            .map(|image| texts[image.0].text.as_str())
            .collect();
        let found: Vec<bool> = self.children.iter().map(Option::is_some).collect();
        let fault = self.unit.fault.as_ref().map(ToString::to_string);
        let text = (self.unit.listing.text(), self.unit.forbids_implicit_nets);
        self.key = Key::of(&(text, sources, images, found, fault));
    }
}

/// The nodes that `next` leads to from `starts`, with those.
pub fn reach<I: IntoIterator<Item = usize>>(
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> I,
) -> BTreeSet<usize> {
    let mut reached = BTreeSet::new();
    let mut stack = Vec::from_iter(starts);
    while let Some(id) = stack.pop() {
        if reached.insert(id) {
            stack.extend(next(id));
        }
    }
    reached
}

/// The limits are in the key, as a child that exceeds one becomes a black box.
pub(super) fn module(nodes: &[Node], id: usize, paths: &[FilePath], limits: YosysLimits) -> Module {
    let below = reach([id], |id| nodes[id].uses());
    let governors = reach([id], |id| nodes[id].governors.iter().copied());
    let above = reach(governors.iter().copied(), |id| {
        nodes[id].needs.iter().copied()
    });
    let sources = || below.union(&above).map(|&id| &nodes[id]);
    let files = sources().flat_map(|node| {
        node.files
            .iter()
            .chain(node.images.iter().map(|image| &image.0))
    });
    let settings: BTreeSet<_> = governors
        .iter()
        .map(|&id| Key::of(&(nodes[id].key, &nodes[id].overrides)))
        .collect();
    let unit = &nodes[id].unit;
    Module {
        name: unit.name.clone(),
        location: unit.location.clone(),
        extent: unit.extent.clone(),
        files: files
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(|&file| paths[file].absolute.clone())
            .collect(),
        key: Key::of(&(
            nodes[id].key,
            sources().map(|node| node.key).collect::<BTreeSet<_>>(),
            settings,
            limits,
        )),
        macro_regions: unit.macro_regions.clone(),
        node: id,
    }
}
