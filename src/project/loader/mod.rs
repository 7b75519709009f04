//! Reads files, and finds those that the listed ones need.

mod cut;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::cut::Cut;
use super::inputs::{Inputs, Role, split_define};
use super::lenders::Lenders;
use super::node::{FilePath, Node};
use super::search::Search;
use crate::base::Problem;
use crate::base::files::{View, folder_of};
use crate::base::source::{SourceFile, Span};
use crate::verilog::lexer;
use crate::verilog::preprocess::{Host, Macro, Macros, Preprocessed};
use crate::verilog::unit::{Unit, UnitKind};

/// What has been read. A file is known by its index in `texts` and `paths`.
#[derive(Default)]
pub struct Loaded {
    pub texts: Vec<SourceFile>,
    pub paths: Vec<FilePath>,
    pub nodes: Vec<Node>,
    pub problems: Vec<Problem>,
    pub notes: BTreeSet<String>,
    pub guessed_folders: BTreeSet<PathBuf>,
    /// The files that some file includes, each with the folders that its names were relative to.
    pub included: BTreeMap<usize, BTreeSet<PathBuf>>,
    pub lenders: Lenders,
}

pub struct Loader<'a> {
    view: View<'a>,
    pub inputs: &'a Inputs,
    pub loaded: Loaded,
    numbers: FxHashMap<PathBuf, usize>,
    /// The nodes of each file that has been cut into units.
    nodes_by_file: FxHashMap<usize, Vec<usize>>,
    /// Files that have been cut ahead of the search that will find them.
    prepared: FxHashMap<usize, Cut>,
    /// What the ordered files have defined so far.
    macros: Macros,
    search: Search<'a>,
}

impl<'a> Loader<'a> {
    pub fn new(view: View<'a>, inputs: &'a Inputs) -> Result<Loader<'a>, Problem> {
        let mut macros = Macros::default();
        for define in ["SYNTHESIS", "YOSYS"]
            .into_iter()
            .chain(inputs.defines.iter().map(String::as_str))
        {
            let (name, text) = split_define(define);
            if !lexer::is_word(name) {
                return Err(
                    Problem::new(format!("`{name}` cannot be the name of a macro"))
                        .help("write a define as NAME or NAME=TEXT"),
                );
            }
            macros.define(name.to_owned(), Macro::constant(text));
        }
        Ok(Loader {
            view,
            inputs,
            loaded: Loaded::default(),
            numbers: FxHashMap::default(),
            nodes_by_file: FxHashMap::default(),
            prepared: FxHashMap::default(),
            macros,
            search: Search::new(view, inputs),
        })
    }

    /// Keeps a macro defined, or undefined, whatever the sources say.
    pub fn hold_macro(&mut self, name: &str, is_defined: bool) {
        self.macros.hold(name, is_defined);
    }

    pub fn finish(self) -> Loaded {
        self.loaded
    }

    pub fn load_listed(&mut self) {
        let inputs = self.inputs;
        // Opened first, so that each keeps the user's spelling even if another includes it.
        let opened: Vec<_> = inputs
            .files
            .iter()
            .map(|listed| self.open(&listed.path))
            .collect();
        let mut files = Vec::new();
        let mut roles = Vec::new();
        for (listed, file) in inputs.files.iter().zip(opened) {
            match file {
                Ok(file) => {
                    files.push((file, listed.ordered));
                    roles.push(listed.role);
                }
                // Nobody named this file, and it is not to be checked.
                Err(why) if !listed.ordered && listed.role != Role::Checked => {
                    self.loaded.notes.insert(why);
                }
                Err(why) => self.loaded.problems.push(Problem::new(why)),
            }
        }
        let cuts = self.cut(&files);
        for (((file, _), role), cut) in files.into_iter().zip(roles).zip(cuts) {
            if role == Role::Checked {
                self.loaded.problems.extend(cut.stray);
            }
            self.add_nodes(file, Some(role), cut.output, cut.units);
        }
    }

    pub fn open(&mut self, path: &Path) -> Result<usize, String> {
        let absolute = self.view.absolute(path);
        if let Some(&file) = self.numbers.get(&absolute) {
            return Ok(file);
        }
        let text = self
            .view
            .read(path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        if text.contains('\0') {
            return Err(format!(
                "cannot read {}: it is not a text file",
                path.display()
            ));
        }
        self.loaded.texts.push(SourceFile::new(
            path.display().to_string(),
            String::new(),
            text,
        ));
        self.loaded.paths.push(FilePath {
            shown: path.to_owned(),
            absolute: absolute.clone(),
        });
        self.numbers.insert(absolute, self.loaded.texts.len() - 1);
        Ok(self.loaded.texts.len() - 1)
    }

    /// The nodes of a file that was found by a search.
    fn load(&mut self, file: usize) -> Vec<usize> {
        if !self.nodes_by_file.contains_key(&file) {
            self.prepare(&[file]);
            if let Some(cut) = self.prepared.remove(&file) {
                self.add_nodes(file, None, cut.output, cut.units);
            }
        }
        self.nodes_of(file).to_vec()
    }

    /// Parses side by side the files that searches will try first. Each search is a name and the file that asks.
    pub fn prepare_searches(&mut self, searches: &[(String, usize)]) {
        let mut files = Vec::new();
        for (name, from) in searches {
            let near = self.search.declaring(name, &self.folder(*from));
            if let Some(Ok(file)) = near.first().map(|path| self.open(path))
                && !files.contains(&file)
            {
                files.push(file);
            }
        }
        self.prepare(&files);
    }

    fn prepare(&mut self, files: &[usize]) {
        let is_new = |file: &&usize| {
            !self.nodes_by_file.contains_key(file) && !self.prepared.contains_key(file)
        };
        let files = Vec::from_iter(files.iter().filter(is_new).map(|&file| (file, false)));
        let cuts = self.cut(&files);
        let files = files.into_iter().map(|(file, _)| file);
        self.prepared.extend(files.zip(cuts));
    }

    fn add_nodes(
        &mut self,
        file: usize,
        role: Option<Role>,
        output: Preprocessed,
        units: Vec<Unit>,
    ) {
        let files = Arc::new(output.files);
        let nodes = &mut self.loaded.nodes;
        let first = nodes.len();
        nodes.extend(
            units
                .into_iter()
                .map(|unit| Node::new(unit, file, files.clone(), role)),
        );
        self.nodes_by_file
            .insert(file, (first..nodes.len()).collect());
    }

    pub fn nodes_of(&self, file: usize) -> &[usize] {
        self.nodes_by_file.get(&file).map_or(&[], Vec::as_slice)
    }

    /// A unit that no listed file declares. Only a package or an interface, which cannot be done
    /// without, is looked for all over the project: for a module, a black box is safer than a
    /// namesake from afar.
    pub fn search(&mut self, name: &str, kinds: &[UnitKind], from: usize) -> Option<usize> {
        let folder = self.folder(from);
        let near = self.search.declaring(name, &folder);
        if let Some(node) = self.find_unit(name, kinds, &near) {
            return Some(node);
        }
        let spare = self.search.declaring_spare(name, &folder);
        if let Some(node) = self.find_unit(name, kinds, &spare) {
            return Some(node);
        }
        let node = if kinds.contains(&UnitKind::Module) {
            // Reading the whole project for each vendor's cell would be slow.
            let far = self.search.namesake_interfaces(name, &folder);
            self.find_unit(name, &[UnitKind::Interface], &far)?
        } else {
            let far = self.search.declaring_afar(name, &folder);
            self.find_unit(name, kinds, &far)?
        };
        self.note_found_afar(self.loaded.nodes[node].file, 1);
        Some(node)
    }

    fn find_unit(&mut self, name: &str, kinds: &[UnitKind], files: &[PathBuf]) -> Option<usize> {
        for path in files {
            let Ok(file) = self.open(path) else { continue };
            for node in self.load(file) {
                let unit = &self.loaded.nodes[node].unit;
                if unit.name == name && kinds.contains(&unit.kind) {
                    return Some(node);
                }
            }
        }
        None
    }

    fn folder(&self, file: usize) -> PathBuf {
        folder_of(&self.loaded.paths[file].shown).to_owned()
    }

    /// `depth` counts the parts of the name that was looked for.
    fn note_found_afar(&mut self, file: usize, depth: usize) {
        let path = &self.loaded.paths[file].shown;
        self.loaded
            .guessed_folders
            .extend(path.ancestors().nth(depth).map(Path::to_owned));
        if !self.inputs.files.iter().any(|listed| listed.path == *path) {
            self.loaded.notes.insert(format!(
                "used {}, found by searching the project",
                path.display()
            ));
        }
    }

    pub fn find_named(&self, name: &str, from: usize) -> Option<PathBuf> {
        self.search.named(name, &self.folder(from))
    }
}

impl Host for Loader<'_> {
    fn text(&self, file: usize) -> Rc<str> {
        self.loaded.texts[file].text.as_str().into()
    }

    fn place(&self, span: Span) -> (String, u32) {
        let file = &self.loaded.texts[span.file];
        (file.path.clone(), file.position(span.start).0)
    }

    /// Code written on Windows has backslashes, and may differ from the file's name in case.
    fn include(&mut self, name: &str, from: usize) -> Result<usize, String> {
        let name = name.replace('\\', "/");
        let file = if let Some(path) = self.find_named(&name, from) {
            self.open(&path)?
        } else {
            let tail = PathBuf::from(name.trim_start_matches(['.', '/']).to_lowercase());
            let path = self.search.named_afar(&tail, &self.folder(from));
            let path = path.ok_or_else(|| format!("cannot find the included file \"{name}\""))?;
            self.open(&path)
                .inspect(|&file| self.note_found_afar(file, tail.iter().count()))?
        };
        let path = &self.loaded.paths[file].shown;
        let parts = name.trim_start_matches("./").split('/').count();
        let folder = match path.ancestors().nth(parts) {
            Some(folder) if !name.contains("..") => folder.to_owned(),
            _ => self.folder(from),
        };
        self.loaded.included.entry(file).or_default().insert(folder);
        Ok(file)
    }

    fn definer(&mut self, name: &str, from: usize) -> Option<usize> {
        let files = self.search.defining(name, &self.folder(from));
        let file = files
            .iter()
            .find_map(|path| self.open(path).ok().filter(|&file| file != from))?;
        self.loaded.notes.insert(format!(
            "took macros from {}, as other files use them without including it",
            self.loaded.texts[file].path
        ));
        Some(file)
    }

    fn known_lender(&mut self, name: &str, from: usize) -> Option<usize> {
        let lenders = self.loaded.lenders.of(&self.loaded.paths[from].absolute);
        if lenders.is_empty() {
            return None;
        }
        let nearest = self
            .search
            .defining_among(name, lenders, &self.folder(from))?;
        self.open(&nearest).ok()
    }
}
