//! Reads all that a job needs. An open file is checked as `pqe check FILE` would check it, but with
//! its relatives from the workspace.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::index::Index;
use crate::base::cache::Key;
use crate::base::files::{self, Files};
use crate::base::source::{SourceFile, Sources};
use crate::base::{Problem, text};
use crate::daemon::disk::{Stamp, real_path};
use crate::daemon::layout::code_key;
use crate::daemon::overlay::Overlay;
use crate::daemon::socket::Pushed;
use crate::daemon::state::{Job, SubjectId};
use crate::driver::git::Repository;
use crate::driver::{self, baseline};
use crate::lint::baseline::Baseline;
use crate::project::{Module, Project, Request};
use crate::verilog::lexer;

/// A file is large if it has more tokens than this, with all that it depends on. That is some 400 lines.
const SMALL_TOKENS: usize = 3_000;

pub struct Plan {
    /// The file that the subject is in.
    pub file: PathBuf,
    /// The real paths of the files that the result depends on.
    pub inputs: BTreeSet<PathBuf>,
    pub key: Key,
    /// `None` if there is nothing to check, and nothing to say.
    pub ready: Result<Option<Ready>, Problem>,
}

pub struct Ready {
    request: Request,
    pub project: Project,
    /// The file's own; none for a pushed netlist.
    pub modules: Vec<Module>,
    /// The texts that a pushed netlist was made from.
    pub sources: Sources,
    pub baseline: Baseline,
    /// Covers all that can be proved about the modules, and so no comment, waiver or place.
    pub code_key: Key,
    pub is_large: bool,
}

impl Plan {
    pub fn make(job: &Job, files: &Overlay, index: &mut Index) -> Plan {
        let (SubjectId::Document(real) | SubjectId::Pushed(real, _)) = &job.subject;
        let file = job
            .documents
            .get(real)
            .map_or(real, |document| &document.path)
            .clone();
        let ready = match &job.pushed {
            Some(pushed) => Ready::of_pushed(pushed, files),
            None => Ready::of_file(&file, job, files, index),
        };
        let found = ready.as_ref().ok().and_then(Option::as_ref);
        let mut paths = BTreeSet::from([file.clone()]);
        paths.extend(job.pushed.iter().flat_map(|pushed| pushed.paths()));
        paths.extend(found.iter().flat_map(|ready| ready.inputs()));
        // Waivers are comments, which no module's key covers.
        let contents: Vec<_> = paths
            .iter()
            .map(|path| files.read(path).ok().map(|bytes| Key::of(&bytes)))
            .collect();
        let details = found.map(|ready| {
            let modules: Vec<Key> = ready.modules.iter().map(|module| module.key).collect();
            let problems: Vec<String> = ready
                .project
                .problems
                .iter()
                .map(Problem::to_string)
                .collect();
            (modules, problems, ready.code_key)
        });
        let key = Key::of(&(
            &paths,
            contents,
            details,
            job.settings,
            ready.as_ref().err().map(Problem::to_string),
        ));
        Plan {
            file,
            inputs: paths.iter().map(|path| real_path(path)).collect(),
            key,
            ready,
        }
    }
}

impl Ready {
    fn of_file(
        file: &Path,
        job: &Job,
        files: &Overlay,
        index: &mut Index,
    ) -> Result<Option<Ready>, Problem> {
        if files::is_header(file) || files.kind(file).is_none() {
            return Ok(None);
        }
        let mut ready = match job.roots.iter().filter(|root| file.starts_with(root)).max() {
            Some(root) => Ready::around(file, root, &index.context_of(file, root, files), files)?,
            None => Ready::around(file, files::folder_of(file), &[], files)?,
        };
        let project = &ready.project;
        let inner = file.strip_prefix(&project.root).unwrap_or(file);
        if !project.config.exclude.matches(inner) {
            ready.modules = project.modules.clone();
        }
        let mut tokens = ready.own_texts().flat_map(|text| lexer::code(&text.text));
        let is_large = tokens.nth(SMALL_TOKENS).is_some();
        drop(tokens);
        let code_key = Key::of(&(
            file,
            ready.code(files),
            head_stamps(file, files),
            job.settings,
        ));
        Ok(Some(Ready {
            is_large,
            code_key,
            ..ready
        }))
    }

    fn of_pushed(pushed: &Pushed, files: &Overlay) -> Result<Option<Ready>, Problem> {
        let Ok(sources) = pushed.read_sources(files) else {
            return Ok(None);
        };
        Ok(Some(Ready {
            sources,
            ..Ready::around(&pushed.file, &pushed.directory, &[], files)?
        }))
    }

    fn around(
        file: &Path,
        directory: &Path,
        context: &[PathBuf],
        files: &Overlay,
    ) -> Result<Ready, Problem> {
        let relative = |path: &Path| path.strip_prefix(directory).unwrap_or(path).to_owned();
        let request = Request {
            directory: directory.into(),
            paths: vec![relative(file)],
            context: context.iter().map(|path| relative(path)).collect(),
            ..Request::default()
        };
        let project = Project::discover(&request, files)?;
        let baseline = baseline::read(&baseline::path_of(&project), files)?;
        Ok(Ready {
            request,
            project,
            modules: Vec::new(),
            sources: Sources::default(),
            baseline,
            code_key: Key::default(),
            is_large: false,
        })
    }

    fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let project = &self.project;
        let sources = self.modules.iter().flat_map(|module| &module.files);
        let settings = [
            baseline::path_of(project),
            project.root.join(crate::project::config::FILE_NAME),
        ];
        sources
            .chain(&project.settings_files)
            .cloned()
            .chain(settings)
    }

    /// That of the file itself, if it has a module.
    pub fn text(&self) -> Option<&SourceFile> {
        let file = &self.modules.first()?.extent.file;
        self.project.texts.iter().find(|text| text.path == *file)
    }

    /// The texts that the file's modules depend on.
    pub fn own_texts(&self) -> impl Iterator<Item = &SourceFile> {
        self.project.texts.iter().filter(|text| {
            let path = self.project.absolute(&text.path);
            self.modules
                .iter()
                .any(|module| module.files.contains(&path))
        })
    }

    fn code(&self, files: &Overlay) -> Key {
        let of_text = |text: &SourceFile| {
            let path = Path::new(&text.path);
            // In a memory image, the layout matters.
            let is_verilog = files::is_source(path) || files::is_header(path);
            (
                text.path.clone(),
                if is_verilog {
                    code_key(&text.text)
                } else {
                    Key::of(&text.text)
                },
            )
        };
        let texts: BTreeSet<_> = self.own_texts().map(of_text).collect();
        let settings: Vec<_> = self
            .project
            .settings_files
            .iter()
            .map(|path| files.read(path).ok())
            .collect();
        let modules: Vec<_> = self
            .modules
            .iter()
            .map(|module| (&module.name, &module.files))
            .collect();
        Key::of(&(texts, settings, modules))
    }

    /// Whether the module's own code is not what another revision has.
    pub fn is_edited_since(&self, base: &Project, module: &Module) -> bool {
        let own_code = |project: &Project, module: &Module| {
            let file = project
                .texts
                .iter()
                .find(|file| file.path == module.extent.file)?;
            let first = file.line_range(module.extent.line as usize)?;
            let last = file.line_range(module.extent.end_line as usize)?;
            Some(code_key(file.text.get(first.start..last.end)?))
        };
        let now = own_code(&self.project, module);
        let mut earlier = base
            .modules
            .iter()
            .filter(|earlier| earlier.name == module.name);
        earlier.any(|earlier| own_code(base, earlier) != now)
    }

    /// The project in the last commit, if it is in a repository.
    pub fn at_head(&self) -> Option<Project> {
        let file = self.project.absolute(&self.modules.first()?.location.file);
        let head = Repository::containing(file.parent()?).ok()?.head().ok()?;
        driver::earlier_project(&self.request, &self.project, &head).ok()
    }
}

/// They change with each commit and checkout.
fn head_stamps(file: &Path, files: &Overlay) -> Option<[Stamp; 3]> {
    let mark = file
        .ancestors()
        .skip(1)
        .map(|folder| folder.join(".git"))
        .find(|mark| mark.exists())?;
    // In a linked work tree or a submodule, `.git` is a file that names the folder.
    let link = text::read(&mark, 1 << 16).unwrap_or_default();
    let folder = link.strip_prefix("gitdir:").map_or(mark.clone(), |name| {
        mark.with_file_name("").join(name.trim())
    });
    Some(["HEAD", "logs/HEAD", "reftable/tables.list"].map(|name| files.watch(&folder.join(name))))
}
