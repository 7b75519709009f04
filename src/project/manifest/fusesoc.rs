//! FuseSoC cores with their dependencies, as FuseSoC would build them for no tool in particular.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_norway::Value;

use super::core_file::{Core, FileAttributes, FileEntry, Fileset, Parameter, Target};
use super::core_flags::{Flags, expand};
use super::core_library::Library;
use super::{Setup, note_missing, yaml};
use crate::base::Problem;
use crate::base::files::folder_of;
use crate::project::config::Setting;
use crate::project::inputs::{Inputs, Role, split_define};

/// Of a core that the user did not name a target of, the first of these that it has.
const USUAL_TARGETS: [&str; 3] = ["default", "lint", "synth"];

pub fn read(setup: Setup, paths: &[PathBuf]) -> Result<Inputs, Problem> {
    let mut reader = Reader {
        setup,
        contents: Inputs::default(),
        library: None,
        seen: paths.iter().map(|path| setup.view.absolute(path)).collect(),
        declared: BTreeMap::new(),
        missing: Vec::new(),
        with_generators: Vec::new(),
    };
    let mut left_off = BTreeSet::new();
    for path in paths {
        let core = Core::open(setup.view, path)?;
        let known = reader.contents.defines.len();
        reader.outermost_core(&core);
        let own = &reader.contents.defines[known..];
        for (name, parameter) in &core.description.parameters {
            if parameter.paramtype == "vlogdefine"
                && own.iter().all(|it| split_define(it).0 != name)
            {
                left_off.insert(name.clone());
            }
        }
    }
    reader.drop_defines(&left_off);
    if !reader.with_generators.is_empty() {
        let names = reader.with_generators.join(", ");
        reader
            .contents
            .notes
            .push(format!("did not run the generators of {names}"));
    }
    let remedy = "add their libraries with `fusesoc library add`";
    note_missing(&mut reader.contents, reader.missing, remedy);
    Ok(reader.contents)
}

struct Reader<'a> {
    setup: Setup<'a>,
    contents: Inputs,
    /// Scanned when the first dependency is met.
    library: Option<Library>,
    /// The absolute paths of the cores that have been taken up.
    seen: BTreeSet<PathBuf>,
    /// The parameters of the cores so far. A target may set those of its dependencies.
    declared: BTreeMap<String, Parameter>,
    missing: Vec<String>,
    with_generators: Vec<String>,
}

impl Reader<'_> {
    fn outermost_core(&mut self, core: &Core) {
        let targets = &core.description.targets;
        let mut wanted = self
            .setup
            .targets
            .iter()
            .map(String::as_str)
            .chain(USUAL_TARGETS);
        let Some((name, Some(target))) = wanted.find_map(|name| targets.get_key_value(name)) else {
            return;
        };
        let mut flags: Flags = self.setup.targets.iter().cloned().collect();
        flags.insert(format!("target_{name}"));
        for (flag, value) in &target.flags {
            match value {
                Value::Bool(false) => {}
                Value::Bool(true) => flags.extend([flag.clone()]),
                _ => flags.extend(yaml::scalar_text(value).map(|text| format!("{flag}_{text}"))),
            }
        }
        let mut own_flags = flags.clone();
        own_flags.insert("is_toplevel".into());
        self.dependencies(core, target, &own_flags, &flags);
        self.core(core, target, &own_flags, Role::Checked);
    }

    /// FuseSoC builds one core at a time. So what one core switches on stays off if its neighbour has it off.
    fn drop_defines(&mut self, left_off: &BTreeSet<String>) {
        let Inputs { defines, notes, .. } = &mut self.contents;
        for define in defines.extract_if(.., |define| left_off.contains(split_define(define).0)) {
            let name = split_define(&define).0;
            notes.push(format!(
                "left `{name}` undefined, as only some of the cores set it; `-D {name}` defines it"
            ));
        }
    }

    /// Each after its own, as that is the order in which they are compiled.
    fn dependencies(&mut self, core: &Core, target: &Target, own_flags: &Flags, flags: &Flags) {
        let Setup {
            view, root, folder, ..
        } = self.setup;
        let named = filesets(core, target, own_flags).flat_map(|fileset| &fileset.depend);
        for name in named.filter_map(|text| expand(text, own_flags)) {
            let library = self
                .library
                .get_or_insert_with(|| Library::scan(view, root, folder));
            let Some(dependency) = library.find(&name) else {
                self.missing.push(name);
                continue;
            };
            if self.seen.insert(view.absolute(&dependency.file.path))
                && let Some(Some(target)) = dependency.description.targets.get("default")
            {
                self.dependencies(&dependency, target, flags, flags);
                self.core(
                    &dependency,
                    target,
                    flags,
                    self.setup.role_of(&dependency.file.path),
                );
            }
        }
    }

    fn core(&mut self, core: &Core, target: &Target, flags: &Flags, role: Role) {
        let description = &core.description;
        self.contents
            .settings_files
            .push(self.setup.view.absolute(&core.file.path));
        let problems_before = self.contents.problems.len();
        for fileset in filesets(core, target, flags) {
            for (name, attributes) in fileset.files.iter().flat_map(named_files) {
                if let Some(name) = expand(name, flags) {
                    let file_type = attributes.file_type.as_ref().or(fileset.file_type.as_ref());
                    self.file(
                        core,
                        &name,
                        file_type.map_or("", String::as_str),
                        &attributes,
                        role,
                    );
                }
            }
        }
        if description.provider.is_some() && self.contents.problems.len() > problems_before {
            self.contents.problems.truncate(problems_before);
            self.missing.push(description.name.clone());
        }
        if !target.generate.is_empty() {
            self.with_generators.push(description.name.clone());
        }
        self.declared.extend(description.parameters.clone());
        for text in target
            .parameters
            .iter()
            .filter_map(|text| expand(text, flags))
        {
            self.parameter(core, &text, toplevels(target, flags));
        }
    }

    fn file(
        &mut self,
        core: &Core,
        name: &str,
        file_type: &str,
        attributes: &FileAttributes,
        role: Role,
    ) {
        let view = self.setup.view;
        let folder = core.file.folder();
        let location = core.file.locate(name);
        if file_type.starts_with("vhdlSource") {
            return self.contents.ignore(&location, name);
        }
        if !file_type.starts_with("verilogSource") && !file_type.starts_with("systemVerilogSource")
        {
            return;
        }
        if attributes.is_include_file {
            let inner = attributes
                .include_path
                .as_deref()
                .unwrap_or(folder_of(Path::new(name)));
            return self.contents.add_include(view.join(folder, inner));
        }
        let first = self.contents.files.len();
        self.contents
            .add_path(view, &view.join(folder, name), role, Some(location));
        let defines = attributes
            .define
            .iter()
            .filter_map(|(name, value)| yaml::define(name, value));
        self.contents
            .define_from(view, first, &Vec::from_iter(defines));
    }

    /// `text` is `NAME` or `NAME=VALUE`. A parameter with no value is not passed on.
    fn parameter(&mut self, core: &Core, text: &str, toplevels: Vec<String>) {
        let (name, given) = text
            .split_once('=')
            .map_or((text, None), |(name, value)| (name, Some(value)));
        let Some(parameter) = self.declared.get(name) else {
            return;
        };
        let Some(value) = given
            .map(str::to_owned)
            .or(yaml::scalar_text(&parameter.default))
        else {
            return;
        };
        let is_false = parameter.datatype == "bool" && !is_true(&value);
        let is_string = matches!(parameter.datatype.as_str(), "str" | "file");
        match parameter.paramtype.as_str() {
            "vlogdefine" if is_false => {}
            "vlogdefine" => {
                let text = if is_string {
                    Some(value)
                } else {
                    number(&value)
                };
                self.contents
                    .defines
                    .extend(text.and_then(|text| yaml::define(name, &text.into())));
            }
            "vlogparam" => {
                let constant = if is_string {
                    Some(format!("{value:?}"))
                } else {
                    number(&value)
                };
                let Some(constant) = constant else { return };
                self.contents
                    .parameters
                    .extend(toplevels.into_iter().map(|module| Setting {
                        module: Some(module),
                        name: name.to_owned(),
                        value: constant.clone(),
                        location: Some(core.file.locate(name)),
                    }));
            }
            _ => {}
        }
    }
}

fn filesets<'a>(
    core: &'a Core,
    target: &'a Target,
    flags: &'a Flags,
) -> impl Iterator<Item = &'a Fileset> {
    let names = target
        .filesets
        .iter()
        .filter_map(|text| expand(text, flags));
    names.filter_map(|name| core.description.filesets.get(&name)?.as_ref())
}

fn named_files(entry: &FileEntry) -> Vec<(&String, FileAttributes)> {
    match entry {
        FileEntry::Plain(name) => vec![(name, FileAttributes::default())],
        FileEntry::WithAttributes(files) => files
            .iter()
            .map(|(name, attributes)| (name, attributes.clone().unwrap_or_default()))
            .collect(),
    }
}

/// Only the outermost core has any.
fn toplevels(target: &Target, flags: &Flags) -> Vec<String> {
    if !flags.contains("is_toplevel") {
        return Vec::new();
    }
    let names = match &target.toplevel {
        Value::Sequence(names) => names.as_slice(),
        name => std::slice::from_ref(name),
    };
    names
        .iter()
        .filter_map(|name| expand(name.as_str()?, flags))
        .collect()
}

fn is_true(value: &str) -> bool {
    value == "1" || value.eq_ignore_ascii_case("true")
}

/// A boolean, an integer or a real number as Verilog.
fn number(value: &str) -> Option<String> {
    if is_true(value) || value.eq_ignore_ascii_case("false") {
        return Some(u8::from(is_true(value)).to_string());
    }
    let radixes = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
    let parse = |&(prefix, radix): &(&str, u32)| {
        i128::from_str_radix(value.strip_prefix(prefix)?, radix).ok()
    };
    match radixes.iter().find_map(parse) {
        // An unsized Verilog number need not hold more than 32 bits.
        Some(integer) if integer > i32::MAX.into() => Some(format!("64'd{integer}")),
        Some(integer) => Some(integer.to_string()),
        None => value
            .parse::<f64>()
            .ok()
            .filter(|real| real.is_finite())
            .map(|real| format!("{real:?}")),
    }
}
