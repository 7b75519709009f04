//! A design that the user's own Yosys script elaborated, as RTLIL.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::analysis::map_in_order;
use super::policy::Policy;
use super::{Check, Error, Event, Options, baseline, hidden, variants};
use crate::base::files::{self, Disk, Files};
use crate::base::source::{SourceFile, Sources};
use crate::base::{Problem, text};
use crate::engine::sat::Stop;
use crate::lint::finding::ModuleReport;
use crate::project::{Project, Request};
use crate::report::{Notice, Report};
use crate::verilog::unit::UnitKind;
use crate::yosys::rtlil;

pub struct ForeignDesign {
    pub design: rtlil::Design,
    /// The files that its `src` attributes name, as far as they can be read.
    pub sources: Sources,
    /// The project around those files, for its `pqe.toml`.
    pub project: Project,
    /// The files among those which are no sources, but what `techmap` replaced cells by.
    techmap_files: Vec<String>,
}

impl ForeignDesign {
    /// `directory` is where Yosys ran, as an absolute path.
    pub fn read(
        rtlil: &str,
        directory: &Path,
        files: &dyn Files,
    ) -> Result<ForeignDesign, Problem> {
        let design = rtlil::parse(rtlil)
            .map_err(|error| Problem::new(format!("cannot read the RTLIL: {error}")))?;
        let read = |name: &str| {
            let bytes = files
                .read(&files::absolute(directory, Path::new(name)))
                .ok()?;
            Some(SourceFile::new(
                name.into(),
                name.into(),
                text::decode(&bytes),
            ))
        };
        let texts = source_names(&design).into_iter().filter_map(read);
        let (templates, texts): (Vec<_>, Vec<_>) = texts.partition(hidden::is_techmap_library);
        let named = texts.iter().map(|file| PathBuf::from(&file.path));
        let mut paths: Vec<PathBuf> = named.filter(|path| !files::is_header(path)).collect();
        if paths.is_empty() {
            paths.push(crate::project::config::FILE_NAME.into());
        }
        let request = Request {
            directory: directory.into(),
            paths,
            ..Request::default()
        };
        let project = Project::discover(&request, files)?;

        // The rules read the preprocessed text, which Yosys does not hand over.
        let read_by_yosys: BTreeSet<String> = texts.iter().map(|file| file.path.clone()).collect();
        let mut sources = Sources::new(texts);
        for unit in project.nodes.iter().map(|node| &node.unit) {
            if read_by_yosys.contains(&unit.location.file) || unit.kind != UnitKind::Module {
                sources.add_unit(unit.listing.text(), unit.listing.origins(), &project.texts);
            }
        }
        Ok(ForeignDesign {
            project,
            design,
            sources,
            techmap_files: templates.into_iter().map(|file| file.path).collect(),
        })
    }

    /// For each module of the source, the RTLIL modules that stand for it: those that are
    /// instantiated, or else the one with the default parameters.
    pub fn modules(&self, selection: &[String]) -> Vec<(&str, Vec<&rtlil::Module>)> {
        let all = || {
            self.design
                .modules
                .iter()
                .filter(|module| !is_library(module))
        };
        let is_selected = |module: &rtlil::Module| {
            let is_named = |name: &String| {
                *name == module.name
                    || rtlil::plain(name.trim_start_matches("$abstract")) == module.source_name()
            };
            selection.is_empty() || selection.iter().any(is_named)
        };
        let instantiated: BTreeSet<&String> = all()
            .flat_map(|module| &module.cells)
            .map(|cell| &cell.kind)
            .collect();
        let mut groups: BTreeMap<&str, Vec<&rtlil::Module>> = BTreeMap::new();
        for module in all().filter(|module| is_selected(module)) {
            groups.entry(module.source_name()).or_default().push(module);
        }
        groups.retain(|name, _| {
            !self
                .project
                .config
                .black_boxes
                .iter()
                .any(|boxed| boxed == name)
        });
        for group in groups.values_mut() {
            if group
                .iter()
                .any(|module| instantiated.contains(&module.name))
            {
                group.retain(|module| instantiated.contains(&module.name));
            }
        }
        groups.into_iter().collect()
    }
}

/// Why the plugin could not elaborate a module with its default parameters.
pub fn elaboration_error(module: &rtlil::Module) -> Option<String> {
    let error = module.attributes.text("pqe_error")?;
    Some(format!(
        "Yosys cannot elaborate it with its default parameters: {error}\n  \
         help: if the design does not use it, run `hierarchy -top` first"
    ))
}

fn is_library(module: &rtlil::Module) -> bool {
    module.name.starts_with("$abstract")
        || module.attributes.flag("blackbox")
        || module.attributes.flag("whitebox")
}

fn source_names(design: &rtlil::Design) -> BTreeSet<&str> {
    let attributes = design
        .modules
        .iter()
        .filter(|module| !is_library(module))
        .flat_map(|module| {
            let wires = module.wires.iter().map(|wire| &wire.attributes);
            let cells = module.cells.iter().map(|cell| &cell.attributes);
            let processes = module.processes.iter().map(|process| &process.attributes);
            wires
                .chain(cells)
                .chain(processes)
                .chain([&module.attributes])
        });
    let places = attributes
        .filter_map(|attributes| attributes.text("src"))
        .flat_map(|src| src.split('|'));
    places
        .filter_map(|place| Some(place.rsplit_once(':')?.0))
        .collect()
}

/// Checks the design of a Yosys that runs in the working directory.
pub fn check_rtlil(
    rtlil: &str,
    selection: &[String],
    mut options: Options,
    stop: &Stop,
) -> Result<Report, Error> {
    let foreign = ForeignDesign::read(rtlil, &std::env::current_dir()?, &Disk)?;
    options.baseline = baseline::read(&baseline::path_of(&foreign.project), &Disk)?;
    let check = Check {
        project: &foreign.project,
        base: None,
        options: &options,
        stop,
        on_event: &|_| {},
    };
    Ok(check.design(&foreign, selection)?)
}

impl Check<'_> {
    /// Checks the modules with the RTLIL names in `selection`, or all if that is empty.
    fn design(&self, foreign: &ForeignDesign, selection: &[String]) -> Result<Report, Problem> {
        let policy = Policy::new(self, &foreign.sources.files)?;
        let results = map_in_order(&foreign.modules(selection), |(name, group)| {
            (self.on_event)(Event::Started(name));
            let result = variants::merge(
                name,
                group
                    .iter()
                    .map(|module| self.variant(foreign, module))
                    .collect(),
            );
            self.finish(&policy, &result, false);
            result
        });
        let mut notices = Vec::from_iter(hidden::note_on_processes(&foreign.design));
        if results.is_empty() {
            notices.push(Notice::error("the design has no module to check"));
        }
        Ok(policy.report(&results, notices))
    }

    fn variant(&self, foreign: &ForeignDesign, module: &rtlil::Module) -> ModuleReport {
        if let Some(reason) = elaboration_error(module) {
            return self.not_analysed(module.source_name(), reason);
        }
        match self.lower(&foreign.design, &module.name, &foreign.sources, None) {
            Ok(netlist) => {
                let mut result = self.lint(&netlist, None, &|_| {});
                let passes = hidden::EarlierPasses {
                    design: &foreign.design,
                    sources: &foreign.sources,
                    headers: &foreign.project.texts,
                    techmap_files: &foreign.techmap_files,
                };
                passes.disclose(module, &mut result.summary);
                result
            }
            Err(reason) => self.not_analysed(module.source_name(), reason),
        }
    }
}
