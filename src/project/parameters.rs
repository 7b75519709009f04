//! Which parameters a module is checked with: those the user sets, else those of its instances,
//! else its defaults.

use std::collections::{BTreeMap, BTreeSet};

use super::config::Setting;
use super::inputs::Role;
use super::node::{Node, reach};
use super::select::Selection;
use crate::base::Problem;
use crate::verilog::lexer::{self, Kind};
use crate::verilog::preprocess::Edit;
use crate::verilog::unit::UnitKind;

/// Fills in `overrides`, and returns notes on the settings that no module took. The project's
/// settings go to the tops of the design, and the command line's to the tops of what is checked.
pub fn apply_settings(
    nodes: &mut [Node],
    selection: &Selection,
    project: &[Setting<String>],
    command_line: &[String],
) -> Result<Vec<String>, Problem> {
    let Selection { design, checked } = selection;
    let is_checked = |&id: &usize| nodes[id].role == Some(Role::Checked);
    let is_whole_design = design.len() > 1 && design.iter().all(is_checked);
    let mut notes = Vec::new();
    let design_tops = tops(nodes, design);
    for setting in project {
        if let Some(unused) = apply(nodes, setting, design, &design_tops)?
            && is_whole_design
        {
            notes.push(unused.to_string());
        }
    }
    let checked_tops = tops(nodes, checked);
    for text in command_line {
        let malformed =
            || Problem::new(format!("`-P {text}` has no value")).help("write -P NAME=VALUE");
        let setting = Setting::parse(text, None).ok_or_else(malformed)?;
        if let Some(unused) = apply(nodes, &setting, design, &checked_tops)?
            && !checked.is_empty()
        {
            return Err(unused);
        }
    }
    Ok(notes)
}

/// Fills in `governors`, once `overrides` are known. The instances in `design` count.
pub fn find_governors(nodes: &mut [Node], design: &[usize]) {
    let mut parents: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    let mut given_parameters = BTreeSet::new();
    // A `defparam` can reach down any number of levels.
    let with_defparam = design
        .iter()
        .copied()
        .filter(|&id| nodes[id].unit.facts.has_defparam);
    let under_defparam = reach(with_defparam, |id| {
        nodes[id].children.iter().flatten().copied()
    });
    for &parent in design {
        let Node { unit, children, .. } = &nodes[parent];
        for (instance, &child) in unit.facts.instances.iter().zip(children) {
            if let Some(child) = child
                && child != parent
            {
                parents.entry(child).or_default().insert(parent);
                if instance.sets_parameters || under_defparam.contains(&parent) {
                    given_parameters.insert(child);
                }
            }
        }
    }
    // The parameters of an interface come in through a port.
    let is_interface = |id: &&usize| nodes[**id].unit.kind == UnitKind::Interface;
    let interfaces = given_parameters.iter().filter(is_interface);
    let buses: BTreeSet<String> = interfaces.map(|&id| nodes[id].unit.name.clone()).collect();
    for (child, parents) in parents {
        let mut ports = nodes[child].unit.facts.typed_ports.iter();
        let is_given = given_parameters.contains(&child)
            || nodes[child].unit.facts.takes_any_interface()
            || ports.any(|(kind, _)| buses.contains(kind));
        if nodes[child].overrides.is_empty() && is_given {
            nodes[child].governors = parents;
        }
    }
}

/// Sets in `twin`, another reading of the same module, what the user set in `node`.
pub fn copy_overrides(node: &Node, twin: &mut Node) {
    for (name, default) in &twin.unit.facts.parameters {
        if let Some(edit) = node.overrides.get(name) {
            let edit = Edit::replace(default.clone(), edit.text.clone());
            twin.overrides.insert(name.clone(), edit);
        }
    }
}

/// Those of the modules that no other of them instantiates.
fn tops(nodes: &[Node], modules: &[usize]) -> Vec<usize> {
    let mut instantiated = BTreeSet::new();
    for &parent in modules {
        let children = nodes[parent].children.iter().flatten().copied();
        instantiated.extend(children.filter(|&child| child != parent));
    }
    let mut tops = modules.to_vec();
    tops.retain(|id| !instantiated.contains(id));
    tops
}

/// The inner problem says that no module took the setting.
fn apply(
    nodes: &mut [Node],
    setting: &Setting<String>,
    design: &[usize],
    tops: &[usize],
) -> Result<Option<Problem>, Problem> {
    let Setting {
        module,
        name,
        value,
        location,
    } = setting;
    let malformed = Problem::new(format!(
        "the value of the parameter `{name}` is no Verilog expression: {value}"
    ));
    let value = expression(value).ok_or(malformed.at(location.clone()))?;
    let targets: Vec<usize> = match module {
        Some(module) => design
            .iter()
            .copied()
            .filter(|&id| nodes[id].unit.name == *module)
            .collect(),
        None => tops.to_vec(),
    };
    let mut used = false;
    for &id in &targets {
        if let Some((_, default)) = nodes[id]
            .unit
            .facts
            .parameters
            .iter()
            .find(|parameter| parameter.0 == *name)
        {
            let edit = Edit::replace(default.clone(), format!("= {value}"));
            nodes[id].overrides.insert(name.clone(), edit);
            used = true;
        }
    }
    if used {
        return Ok(None);
    }
    let owner = module
        .as_ref()
        .map_or("top module".into(), |module| format!("module `{module}`"));
    let known = targets
        .iter()
        .flat_map(|&id| &nodes[id].unit.facts.parameters)
        .map(|parameter| parameter.0.as_str());
    let unused = Problem::new(format!("no {owner} has a parameter `{name}`")).at(location.clone());
    let help = "for a module further down, put its name and a dot in front";
    Ok(Some(unused.help(help).suggest(name, known)))
}

/// The value, unless it would end the declaration that it is put into.
fn expression(value: &str) -> Option<&str> {
    let mut depth = 0usize;
    for token in lexer::tokens(value) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.checked_sub(1)?,
            ";" => return None,
            "," if depth == 0 => return None,
            text if token.kind == Kind::String && (text.len() < 2 || !text.ends_with('"')) => {
                return None;
            }
            _ if matches!(token.kind, Kind::Comment | Kind::Directive) => return None,
            _ => {}
        }
    }
    Some(value.trim()).filter(|value| depth == 0 && !value.is_empty() && !value.contains('\n'))
}
