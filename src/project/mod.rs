//! From what the user names to the modules to check, without running Yosys.

pub mod config;
mod file_list;
mod flip;
mod gather;
mod inputs;
mod lenders;
mod link;
mod loader;
mod manifest;
mod node;
mod parameters;
mod search;
mod select;
pub mod simulation;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub use config::Config;
pub use file_list::RelativeTo;
use inputs::Inputs;
use loader::{Loaded, Loader};
pub use node::{Node, reach};

use crate::base::Problem;
use crate::base::cache::Key;
use crate::base::files::{self, Files, View};
use crate::base::source::{Location, SourceFile};
use crate::verilog::unit::MacroRegion;

/// What the command line says. With no paths and no lists, it asks for the whole project.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// What relative paths start from. Empty for the working directory.
    pub directory: PathBuf,
    /// The folder of the project, if that is not to be found from `paths` or `directory`.
    pub project: Option<PathBuf>,
    /// Files and folders.
    pub paths: Vec<PathBuf>,
    /// Files that supply children, packages and the parameters of parents, but are not checked.
    /// They count only where the project does not list its own files.
    pub context: Vec<PathBuf>,
    pub file_lists: Vec<(PathBuf, RelativeTo)>,
    pub includes: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=TEXT`.
    pub defines: Vec<String>,
    /// Each is `NAME=VALUE` or `module.NAME=VALUE`.
    pub parameters: Vec<String>,
    pub top: Option<String>,
}

#[derive(Debug)]
pub struct Project {
    pub config: Config,
    /// The absolute folder of `pqe.toml`, or of where it would be.
    pub root: PathBuf,
    /// The modules to check, in the order of their files. Two may have the same name.
    pub modules: Vec<Module>,
    /// What was skipped or guessed.
    pub notes: Vec<String>,
    /// Files that could not be read. The rest of the project is still of use.
    pub problems: Vec<Problem>,
    /// Every source file, header and memory image that was read.
    pub texts: Vec<SourceFile>,
    /// The absolute paths of `pqe.toml`, the manifests and the file lists.
    pub settings_files: Vec<PathBuf>,
    /// The folders in which a search of the whole project found a header or a package.
    pub guessed_folders: BTreeSet<PathBuf>,
    directory: PathBuf,
    pub nodes: Vec<Node>,
    inputs: Inputs,
    included: BTreeMap<usize, BTreeSet<PathBuf>>,
    lenders: lenders::Lenders,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: String,
    /// Of its name.
    pub location: Location,
    /// From `module` to `endmodule`.
    pub extent: Location,
    /// The absolute path of every file that its result depends on: its own, its headers and
    /// packages, those of the modules below it, and those of the modules that set its parameters.
    pub files: BTreeSet<PathBuf>,
    /// Changes with anything that goes into its netlist or its locations, Yosys aside.
    pub key: Key,
    /// The conditional text within it, active or not.
    pub macro_regions: Vec<MacroRegion>,
    pub node: usize,
}

impl Project {
    /// Fails only if the request itself, `pqe.toml` or a file list is at fault.
    pub fn discover(request: &Request, files: &dyn Files) -> Result<Project, Problem> {
        let directory = std::path::absolute(Path::new(".").join(&request.directory))
            .map_err(|error| Problem::new(format!("cannot read the working directory: {error}")))?;
        let directory = files::absolute(&directory, Path::new(""));
        let view = View {
            files,
            directory: &directory,
        };
        let inputs = gather::gather(request, view)?;
        let mut loader = Loader::new(view, &inputs)?;
        loader.load_listed();
        link::link(&mut loader);
        let mut loaded = loader.finish();

        let selection = select::select(&loaded.nodes, &inputs)?;
        let mut notes = parameters::apply_settings(
            &mut loaded.nodes,
            &selection,
            &inputs.parameters,
            &request.parameters,
        )?;
        parameters::find_governors(&mut loaded.nodes, &selection.design);
        notes.extend(inputs.notes.iter().cloned());
        notes.extend(loaded.notes.iter().cloned());
        notes.extend(select::skip_notes(&loaded.nodes, &inputs));
        let mut problems = inputs.problems.clone();
        problems.append(&mut loaded.problems);
        problems.extend(select::stray_text(&loaded));
        Ok(Project {
            notes,
            problems,
            ..Project::new(directory, inputs, loaded, &selection.checked)
        })
    }

    /// A project with no notes and no problems.
    fn new(directory: PathBuf, inputs: Inputs, mut loaded: Loaded, checked: &[usize]) -> Project {
        for node in &mut loaded.nodes {
            node.seal(&loaded.texts);
        }
        let limits = inputs.config.limits;
        let module = |&id: &usize| node::module(&loaded.nodes, id, &loaded.paths, limits);
        Project {
            config: inputs.config.clone(),
            root: files::absolute(&directory, &inputs.root),
            modules: checked.iter().map(module).collect(),
            notes: Vec::new(),
            problems: Vec::new(),
            texts: loaded.texts,
            settings_files: inputs.settings_files.clone(),
            guessed_folders: loaded.guessed_folders,
            directory,
            nodes: loaded.nodes,
            inputs,
            included: loaded.included,
            lenders: loaded.lenders,
        }
    }

    /// For each of the module's own instances whose module was found nowhere, and is not under
    /// `black_boxes`: the name of that, and its place in the instance.
    pub fn missing_children(&self, module: &Module) -> Vec<(String, Location)> {
        let node = &self.nodes[module.node];
        let mut missing = Vec::new();
        for (instance, child) in node.unit.facts.instances.iter().zip(&node.children) {
            if child.is_none() && !self.config.black_boxes.contains(&instance.module) {
                let location = node
                    .unit
                    .listing
                    .locate(instance.module_bytes.clone(), &self.texts);
                missing.push((instance.module.clone(), location));
            }
        }
        missing
    }

    /// The absolute path of a [`Location`]'s file.
    pub fn absolute(&self, file: &str) -> PathBuf {
        files::absolute(&self.directory, Path::new(file))
    }

    /// A [`Location`]'s file as the patterns of `pqe.toml` see it. Outside the root it is absolute.
    pub fn relative_to_root(&self, file: &str) -> PathBuf {
        let path = self.absolute(file);
        path.strip_prefix(&self.root)
            .map_or(path.clone(), Path::to_owned)
    }
}

/// The name under which Yosys finds a memory image.
pub fn image_name(file: usize) -> String {
    format!("m{file}")
}
