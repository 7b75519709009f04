//! The files and options that the command line, the file lists and the project's files add up to.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::config::{Config, Patterns, Setting};
use crate::base::Problem;
use crate::base::files::{View, folder_of, is_source};
use crate::base::source::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Only supplies modules that others lack.
    Library,
    /// Part of the design, so its instances give parameters; but not asked about.
    Context,
    Checked,
}

#[derive(Clone, Debug)]
pub struct Listed {
    pub path: PathBuf,
    pub role: Role,
    /// Whether the user chose its place in the order. Only then do later files see its macros.
    pub ordered: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub config: Config,
    /// The folder of `pqe.toml`; or else of the repository, or the working directory.
    pub root: PathBuf,
    pub files: Vec<Listed>,
    /// Files that are read only if a unit or a macro is found nowhere nearer.
    pub spare_files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    /// More extensions for files in `libraries`.
    pub extensions: Vec<String>,
    pub defines: Vec<String>,
    /// By absolute path, more defines for just one file. Of two with one name, the last counts.
    pub file_defines: FxHashMap<PathBuf, Vec<String>>,
    /// From manifests, file lists and `pqe.toml`.
    pub parameters: Vec<Setting<String>>,
    pub top: Option<String>,
    /// `pqe.toml`, the manifests and the file lists, as absolute paths.
    pub settings_files: Vec<PathBuf>,
    pub problems: Vec<Problem>,
    pub notes: Vec<String>,
    /// The words of file lists that mean nothing here.
    pub ignored: Vec<(Location, String)>,
    /// By absolute path, the index in `files`.
    pub positions: FxHashMap<PathBuf, usize>,
}

/// The name and the text of `NAME` or `NAME=TEXT`.
pub fn split_define(define: &str) -> (&str, &str) {
    define.split_once('=').unwrap_or((define, "1"))
}

impl Inputs {
    /// Adds a file, a folder, or what a glob matches.
    pub fn add_pattern(&mut self, view: View, path: &Path, role: Role, named_at: Option<Location>) {
        let is_literal = view.is_file(path) || view.is_folder(path);
        match split_glob(path) {
            Some((folder, glob)) if !is_literal => {
                let matches = |file: &Path| {
                    let inside = file.strip_prefix(&folder);
                    inside.is_ok_and(|file| glob.matches(file))
                };
                if !self.add_folder(view, &folder, role, matches) {
                    let message = format!("no Verilog file matches {}", path.display());
                    self.problems.push(Problem::new(message).at(named_at));
                }
            }
            _ => self.add_path(view, path, role, named_at),
        }
    }

    pub fn add_path(&mut self, view: View, path: &Path, role: Role, named_at: Option<Location>) {
        if view.is_folder(path) {
            self.add_folder(view, path, role, |_| true);
        } else if view.is_file(path) {
            let is_excluded = named_at.is_some() && self.is_excluded(view, path);
            let file = Listed {
                path: path.to_owned(),
                role: if is_excluded { Role::Library } else { role },
                ordered: true,
            };
            self.add(view, file);
        } else {
            self.problems.push(missing_file(view, path).at(named_at));
        }
    }

    /// Returns whether the folder holds a wanted file.
    pub fn add_folder(
        &mut self,
        view: View,
        folder: &Path,
        role: Role,
        wanted: impl Fn(&Path) -> bool,
    ) -> bool {
        let (mut files, errors) = view.walk(folder, usize::MAX);
        files.retain(|file| is_source(file) && wanted(file));
        files.sort();
        let found = !files.is_empty();
        for (folder, error) in errors {
            if view.is_folder(&folder) && !self.is_excluded(view, &folder) {
                let message = format!("cannot read {}: {error}", folder.display());
                self.problems.push(Problem::new(message));
            }
        }
        for path in files {
            if !self.is_excluded(view, &path) || self.is_excluded(view, folder) {
                self.add_unordered(view, path, role);
            }
        }
        found
    }

    pub fn add_unordered(&mut self, view: View, path: PathBuf, role: Role) {
        let file = Listed {
            path,
            role,
            ordered: false,
        };
        self.add(view, file);
    }

    pub fn is_excluded(&self, view: View, path: &Path) -> bool {
        view.absolute(path)
            .strip_prefix(view.absolute(&self.root))
            .is_ok_and(|path| self.config.exclude.matches(path))
    }

    /// A file named twice keeps its first place, and takes the spelling of its highest role.
    pub fn add(&mut self, view: View, file: Listed) {
        let position = *self
            .positions
            .entry(view.absolute(&file.path))
            .or_insert(self.files.len());
        match self.files.get_mut(position) {
            Some(known) if known.role < file.role => {
                known.path = file.path;
                known.role = file.role;
            }
            Some(_) => {}
            None => self.files.push(file),
        }
    }

    pub fn add_include(&mut self, folder: PathBuf) {
        if !self.includes.contains(&folder) {
            self.includes.push(folder);
        }
    }

    /// Gives defines to the files from this index on.
    pub fn define_from(&mut self, view: View, first: usize, defines: &[String]) {
        for file in &self.files[first..] {
            self.file_defines
                .insert(view.absolute(&file.path), defines.to_vec());
        }
    }

    pub fn ignore(&mut self, location: &Location, word: &str) {
        self.ignored.push((location.clone(), word.to_owned()));
    }
}

/// The folder before the first wildcard, and the pattern from there on.
pub fn split_glob(path: &Path) -> Option<(PathBuf, Patterns)> {
    let is_plain = |part: &Component| {
        let name = part.as_os_str().to_string_lossy();
        !name.contains(['*', '?', '[', '{'])
    };
    let folder: PathBuf = path.components().take_while(is_plain).collect();
    let glob = path.strip_prefix(&folder).ok()?.to_str()?;
    if glob.is_empty() {
        return None;
    }
    Some((folder, Patterns::new([glob]).ok()?))
}

fn missing_file(view: View, path: &Path) -> Problem {
    let siblings = view.list(folder_of(path)).unwrap_or_default();
    let names = siblings
        .iter()
        .filter_map(|(sibling, _)| sibling.file_name()?.to_str());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Problem::new(format!("{}: no such file or folder", path.display())).suggest(&name, names)
}
