//! Where to look for a file that nobody listed. Every answer is remembered, as many files ask alike.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inputs::Inputs;
use crate::base::files::{EntryKind, View, has_extension, is_header, is_source};
use crate::base::limits;
use crate::verilog::lexer::{self, plain};

/// In all methods, `folder` is that of the file which asks.
pub struct Search<'a> {
    view: View<'a>,
    inputs: &'a Inputs,
    /// What a file seems to declare: its units, its macros with their backtick, and its interfaces
    /// once more with their keyword.
    declarations: FxHashMap<PathBuf, FxHashSet<String>>,
    /// The Verilog files of a folder.
    folders: FxHashMap<PathBuf, Rc<[PathBuf]>>,
    /// The project's files, by their names in lower case.
    tree: Option<FxHashMap<String, Vec<PathBuf>>>,
    definers: FxHashMap<(String, PathBuf), Vec<PathBuf>>,
}

impl<'a> Search<'a> {
    pub fn new(view: View<'a>, inputs: &'a Inputs) -> Search<'a> {
        Search {
            view,
            inputs,
            declarations: FxHashMap::default(),
            folders: FxHashMap::default(),
            tree: None,
            definers: FxHashMap::default(),
        }
    }

    /// A file that the source names, such as a header or a memory image.
    pub fn named(&self, name: &str, folder: &Path) -> Option<PathBuf> {
        let given = self
            .inputs
            .includes
            .iter()
            .chain(&self.inputs.libraries)
            .map(PathBuf::as_path);
        let folders = [folder]
            .into_iter()
            .chain(given)
            .chain([Path::new(""), &self.inputs.root]);
        folders
            .map(|folder| self.view.join(folder, name))
            .find(|path| self.view.is_file(path))
    }

    /// The nearest file in the project whose path ends like `tail`, which is in lower case.
    pub fn named_afar(&mut self, tail: &Path, folder: &Path) -> Option<PathBuf> {
        let mut files = self.tree().get(tail.file_name()?.to_str()?)?.clone();
        files.retain(|path| Path::new(&path.to_string_lossy().to_lowercase()).ends_with(tail));
        self.nearest_first(files, folder).into_iter().next()
    }

    /// The files that seem to declare a unit, in the library folders, beside the asker, and in the
    /// include folders. If one is named after the unit, the others are not read.
    pub fn declaring(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let near = self.near(folder);
        self.keep_declaring(name, near)
    }

    pub fn declaring_spare(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let declaring = self.keep_declaring(name, self.inputs.spare_files.clone());
        self.nearest_first(declaring, folder)
    }

    /// The project's files that are named after an interface, and seem to declare it.
    pub fn namesake_interfaces(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let file_name = format!("{name}.sv").to_lowercase();
        let mut files = self.tree().get(&file_name).cloned().unwrap_or_default();
        files.retain(|path| self.declares(path, &format!("interface {name}")));
        self.nearest_first(files, folder)
    }

    pub fn declaring_afar(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let far = self.far(|path| has_extension(path, &["sv", "svh"]));
        let declaring = self.keep_declaring(name, far);
        self.nearest_first(declaring, folder)
    }

    /// The listed and nearby files that seem to define a macro, or else the project's headers that do.
    pub fn defining(&mut self, name: &str, folder: &Path) -> Vec<PathBuf> {
        let question = (format!("`{name}"), folder.to_owned());
        if !self.definers.contains_key(&question) {
            let listed = self.inputs.files.iter().map(|file| file.path.clone());
            let near = listed.chain(self.near(folder)).collect();
            let mut files = self.keep_declaring(&question.0, near);
            if files.is_empty() {
                files = self.keep_declaring(&question.0, self.inputs.spare_files.clone());
            }
            if files.is_empty() {
                // A header for C has no such definition.
                let far = self.far(|path| is_header(path) || has_extension(path, &["h"]));
                files = self.keep_declaring(&question.0, far);
            }
            self.definers
                .insert(question.clone(), self.nearest_first(files, folder));
        }
        self.definers[&question].clone()
    }

    /// The nearest of `files` that seems to define a macro.
    pub fn defining_among(
        &mut self,
        name: &str,
        files: Vec<PathBuf>,
        folder: &Path,
    ) -> Option<PathBuf> {
        let defining = self.keep_declaring(&format!("`{name}"), files);
        self.nearest_first(defining, folder).into_iter().next()
    }

    fn near(&mut self, folder: &Path) -> Vec<PathBuf> {
        let view = self.view;
        let inputs = self.inputs;
        let extensions: Vec<&str> = inputs.extensions.iter().map(String::as_str).collect();
        let mut files = Vec::new();
        for folder in inputs
            .libraries
            .iter()
            .chain([&folder.to_owned()])
            .chain(&inputs.includes)
        {
            let list = || {
                let entries = view.list(folder).unwrap_or_default().into_iter();
                let paths = entries
                    .filter(|entry| entry.1 == EntryKind::File)
                    .map(|entry| entry.0);
                paths
                    .filter(|path| {
                        is_source(path) || is_header(path) || has_extension(path, &extensions)
                    })
                    .collect()
            };
            files.extend(
                self.folders
                    .entry(folder.clone())
                    .or_insert_with(list)
                    .iter()
                    .cloned(),
            );
        }
        files
    }

    fn far(&mut self, wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
        self.tree()
            .values()
            .flatten()
            .filter(|path| wanted(path))
            .cloned()
            .collect()
    }

    fn tree(&mut self) -> &FxHashMap<String, Vec<PathBuf>> {
        self.tree.get_or_insert_with(|| {
            let mut tree: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
            for path in self.view.walk(&self.inputs.root, limits::SEARCH_ENTRIES).0 {
                let name = path
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .to_lowercase();
                tree.entry(name).or_default().push(path);
            }
            tree
        })
    }

    fn nearest_first(&self, mut files: Vec<PathBuf>, folder: &Path) -> Vec<PathBuf> {
        let folder = self.view.absolute(folder);
        files.sort_by_cached_key(|path| {
            (distance(&folder, &self.view.absolute(path)), path.clone())
        });
        files
    }

    fn keep_declaring(&mut self, name: &str, files: Vec<PathBuf>) -> Vec<PathBuf> {
        let (mut namesakes, mut others): (Vec<_>, Vec<_>) = files
            .into_iter()
            .partition(|path| is_named_after(path, name));
        namesakes.retain(|path| self.declares(path, name));
        if !namesakes.is_empty() {
            return namesakes;
        }
        others.retain(|path| self.declares(path, name));
        others
    }

    fn declares(&mut self, path: &Path, name: &str) -> bool {
        if !self.declarations.contains_key(path) {
            self.declarations.insert(
                path.to_owned(),
                declarations(&self.view.read(path).unwrap_or_default()),
            );
        }
        self.declarations[path].contains(name)
    }
}

fn declarations(text: &str) -> FxHashSet<String> {
    let words = lexer::code(text)
        .map(|token| token.text)
        .filter(|word| !matches!(*word, "automatic" | "static"));
    let mut before = "";
    let mut declared = FxHashSet::default();
    for word in words {
        match before {
            "module" | "macromodule" | "package" => declared.extend([plain(word).to_owned()]),
            "interface" => {
                declared.extend([plain(word).to_owned(), format!("interface {}", plain(word))]);
            }
            "`define" => declared.extend([format!("`{word}")]),
            _ => {}
        }
        before = word;
    }
    declared
}

/// The steps up, and then down, from one path to another.
pub fn distance(from: &Path, to: &Path) -> (usize, usize) {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    (from.iter().count() - shared, to.iter().count() - shared)
}

/// The package `bus` is often kept in `bus_pkg.sv`.
pub fn is_named_after(file: &Path, unit: &str) -> bool {
    let stem = file.file_stem().and_then(|stem| stem.to_str());
    let rest = stem.and_then(|stem| stem.strip_prefix(unit));
    matches!(rest, Some("" | "_pkg"))
}
