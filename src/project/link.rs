//! Connects each unit to the units that it names.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::inputs::Role;
use super::loader::Loader;
use super::node::Node;
use super::search::{distance, is_named_after};
use crate::base::Problem;
use crate::verilog::lexer::{self, plain};
use crate::verilog::preprocess::Edit;
use crate::verilog::unit::UnitKind;

pub fn link(loader: &mut Loader) {
    let mut linker = Linker {
        by_name: FxHashMap::default(),
        shared: Vec::new(),
        loose: Vec::new(),
        searched: FxHashMap::default(),
        loader,
    };
    linker.index();
    // Linking loads more files, whose nodes join the end.
    let mut unlinked = 0..linker.nodes().len();
    while !unlinked.is_empty() {
        linker.prepare_named_units(unlinked.clone());
        unlinked.clone().for_each(|id| linker.link(id));
        unlinked = unlinked.end..linker.nodes().len();
    }
    let reads_image = |node: &Node| node.unit.facts.reads_image;
    if loader.loaded.nodes.iter().any(reads_image) {
        for id in 0..loader.loaded.nodes.len() {
            link_images(loader, id);
        }
    }
}

struct Linker<'a, 'b> {
    loader: &'a mut Loader<'b>,
    /// The listed units.
    by_name: FxHashMap<String, Vec<usize>>,
    /// The loose declarations of listed files that hold nothing else, which all files see.
    shared: Vec<usize>,
    /// The loose declarations and imports of all listed files.
    loose: Vec<usize>,
    searched: FxHashMap<(String, UnitKind, usize), Option<usize>>,
}

impl Linker<'_, '_> {
    fn nodes(&self) -> &[Node] {
        &self.loader.loaded.nodes
    }

    fn index(&mut self) {
        // A unit in a header is seen once for each file that includes it.
        let mut first_copies = FxHashMap::default();
        for id in 0..self.nodes().len() {
            let unit = &self.nodes()[id].unit;
            let source = (unit.location.clone(), unit.listing.text().to_owned());
            let first = *first_copies.entry(source).or_insert(id);
            if first == id && unit.kind != UnitKind::Loose {
                let name = unit.name.clone();
                self.by_name.entry(name).or_default().push(id);
            } else if first == id && self.is_for_all_files(self.nodes()[id].file) {
                self.shared.push(id);
            }
            if first == id && self.nodes()[id].unit.kind == UnitKind::Loose {
                self.loose.push(id);
            }
            let nodes = &mut self.loader.loaded.nodes;
            nodes[first].role = nodes[first].role.max(nodes[id].role);
            nodes[id].original = first;
        }
    }

    /// Whether the file is neither included nor has a module of its own.
    fn is_for_all_files(&self, file: usize) -> bool {
        let is_module = |&id: &usize| self.nodes()[id].unit.kind == UnitKind::Module;
        !self.loader.loaded.included.contains_key(&file)
            && !self.loader.nodes_of(file).iter().any(is_module)
    }

    fn prepare_named_units(&mut self, ids: Range<usize>) {
        let black_boxes = &self.loader.inputs.config.black_boxes;
        let mut searches = Vec::new();
        for node in &self.nodes()[ids] {
            let facts = &node.unit.facts;
            let mut names = Vec::from_iter(facts.instances.iter().map(|it| &it.module));
            if node.unit.simulation_only.is_none() {
                names.extend(facts.scopes.iter().map(|(package, _)| package));
            }
            for name in names {
                if !self.by_name.contains_key(name) && !black_boxes.contains(name) {
                    searches.push((name.clone(), node.file));
                }
            }
        }
        searches.sort_unstable();
        searches.dedup();
        self.loader.prepare_searches(&searches);
    }

    fn link(&mut self, id: usize) {
        let facts = self.nodes()[id].unit.facts.clone();
        let mut needs = self.loose_declarations(id);
        if self.nodes()[id].unit.simulation_only.is_none() {
            needs.extend(self.packages(id));
            needs.extend(self.borrowed(id, &needs));
        }
        for (port_type, _) in &facts.typed_ports {
            needs.extend(self.resolve(port_type, &[UnitKind::Interface], &[], id));
        }
        let black_boxes = &self.loader.inputs.config.black_boxes;
        let mut children = Vec::new();
        for instance in &facts.instances {
            let child = if black_boxes.contains(&instance.module) {
                None
            } else {
                self.resolve(
                    &instance.module,
                    &[UnitKind::Module, UnitKind::Interface],
                    &instance.ports,
                    id,
                )
            };
            if let Some(child) = child
                && self.nodes()[child].unit.kind == UnitKind::Interface
            {
                needs.push(child);
            }
            children.push(child);
        }
        let mut seen = BTreeSet::from([id]);
        needs.retain(|&need| seen.insert(need));
        let node = &mut self.loader.loaded.nodes[id];
        node.needs = needs;
        node.children = children;
    }

    /// The packages that a unit names. One that is missing becomes its fault.
    fn packages(&mut self, id: usize) -> Vec<usize> {
        let mut packages = Vec::new();
        for (name, bytes) in self.nodes()[id].unit.facts.scopes.clone() {
            if let Some(package) = self.resolve(&name, &[UnitKind::Package], &[], id) {
                packages.push(package);
            } else if name != "std" {
                let loaded = &mut self.loader.loaded;
                let unit = &mut loaded.nodes[id].unit;
                let help =
                    "name its file too, or its folder with -I or under `libraries` in pqe.toml";
                let problem = Problem::new(format!("cannot find the package `{name}`"))
                    .at(unit.listing.locate(bytes, &loaded.texts))
                    .help(help);
                unit.fault.get_or_insert(problem);
            }
        }
        packages
    }

    /// Those before a unit in its own file, and those elsewhere that declare a name that it uses.
    fn loose_declarations(&self, id: usize) -> Vec<usize> {
        let nodes = self.nodes();
        let node = &nodes[id];
        let mut needs = Vec::new();
        for &other in self.loader.nodes_of(node.file) {
            if other < id && nodes[other].unit.kind == UnitKind::Loose {
                needs.push(nodes[other].original.min(other));
            }
        }
        if self.shared.is_empty() || node.unit.kind == UnitKind::Package {
            return needs;
        }
        let tokens = lexer::code(node.unit.listing.text());
        let words: BTreeSet<&str> = tokens.map(|token| plain(token.text)).collect();
        for &other in &self.shared {
            let unit = &nodes[other].unit;
            let mut declared = unit.facts.declared.iter();
            if nodes[other].file != node.file
                && unit.location.file.to_lowercase().ends_with("sv")
                && declared.any(|name| words.contains(name.as_str()))
            {
                needs.push(other);
            }
        }
        needs
    }

    /// Most tools compile all files as one, so a module may lean on what another file declares or imports at its top.
    fn borrowed(&mut self, id: usize, needs: &[usize]) -> Vec<usize> {
        let nodes = self.nodes();
        if self.loose.is_empty() || nodes[id].unit.kind != UnitKind::Module {
            return Vec::new();
        }
        let declared = |id: usize| nodes[id].unit.facts.declared.iter().map(String::as_str);
        let mut unknown = looked_up_words(nodes[id].unit.listing.text());
        let mut known: BTreeSet<usize> = needs.iter().copied().chain([id]).collect();
        known.extend(needs.iter().flat_map(|&need| self.listed_packages(need)));
        for name in known.iter().copied().flat_map(declared) {
            unknown.remove(name);
        }
        let paths = &self.loader.loaded.paths;
        let path = |id: usize| &paths[nodes[id].file];
        let mut nearest_first = self.loose.clone();
        nearest_first
            .sort_by_cached_key(|&other| distance(&path(id).absolute, &path(other).absolute));
        let (mut borrowed, mut notes) = (Vec::new(), Vec::new());
        for other in nearest_first {
            let lenders = self.listed_packages(other).into_iter().chain([other]);
            // Many files import the same package.
            let names = lenders.filter(|&it| known.insert(it)).flat_map(declared);
            if names.filter(|name| unknown.remove(name)).count() > 0 {
                borrowed.push(other);
                notes.push(format!(
                    "took what {} declares or imports outside its modules, as other files use that",
                    path(other).shown.display()
                ));
            }
        }
        self.loader.loaded.notes.extend(notes);
        borrowed
    }

    /// The listed ones among those that a unit names.
    fn listed_packages(&self, id: usize) -> Vec<usize> {
        let node = &self.nodes()[id];
        let names = node.unit.facts.scopes.iter().map(|(name, _)| name);
        let package =
            |name: &String| self.resolve_listed(name, &[UnitKind::Package], &[], node.file);
        names.filter_map(package).collect()
    }

    fn resolve(
        &mut self,
        name: &str,
        kinds: &[UnitKind],
        ports: &[String],
        from: usize,
    ) -> Option<usize> {
        let file = self.nodes()[from].file;
        if let Some(listed) = self.resolve_listed(name, kinds, ports, file) {
            return Some(listed);
        }
        *self
            .searched
            .entry((name.to_owned(), kinds[0], file))
            .or_insert_with(|| self.loader.search(name, kinds, file))
    }

    /// Of several units with one name: that in the same file; a design before a simulation model;
    /// one that has all the `ports`; the one fewest folders up; the one in a file named after it;
    /// the one fewest folders down.
    fn resolve_listed(
        &self,
        name: &str,
        kinds: &[UnitKind],
        ports: &[String],
        file: usize,
    ) -> Option<usize> {
        let nodes = self.nodes();
        let fits =
            |&&id: &&usize| nodes[id].unit.name == name && kinds.contains(&nodes[id].unit.kind);
        if let Some(&own) = self.loader.nodes_of(file).iter().find(fits) {
            return Some(nodes[own].original.min(own));
        }
        let paths = &self.loader.loaded.paths;
        let rank = |&id: &usize| {
            let node = &nodes[id];
            let is_second_best =
                node.unit.simulation_only.is_some() || node.role == Some(Role::Library);
            let path = &paths[node.file].absolute;
            let (up, down) = distance(&paths[file].absolute, path);
            let lacks_a_port = ports
                .iter()
                .any(|it| !node.unit.facts.declared.contains(it));
            (
                is_second_best,
                lacks_a_port,
                up,
                !is_named_after(path, name),
                down,
            )
        };
        let namesakes = self.by_name.get(name)?;
        namesakes.iter().filter(fits).copied().min_by_key(rank)
    }
}

/// All but those after a `.`, which name a port or a field.
fn looked_up_words(text: &str) -> BTreeSet<&str> {
    let mut words = BTreeSet::new();
    let mut before = "";
    for token in lexer::code(text) {
        if before != "." {
            words.insert(plain(token.text));
        }
        before = token.text;
    }
    words
}

/// The name of a memory image often arrives through parameters, so any string that names a file
/// is taken for one, unless that is the unit's own source, which `` `__FILE__ `` names.
fn link_images(loader: &mut Loader, id: usize) {
    let from = loader.loaded.nodes[id].file;
    for (name, bytes) in loader.loaded.nodes[id].unit.facts.file_names.clone() {
        if let Some(path) = loader.find_named(&name, from)
            && let Ok(file) = loader.open(&path)
            && !loader.loaded.nodes[id].files.contains(&file)
        {
            let text = format!("\"{}\"", super::image_name(file));
            loader.loaded.nodes[id]
                .images
                .push((file, Edit::replace(bytes, text)));
        }
    }
}
