//! One module of a netlist as a result: its key, and what the report must say of it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::plan::{Frontend, Plan};
use super::results::{Elaborated, Variant};
use super::runner::Built;
use super::{contents, placeholders};
use crate::base::Problem;
use crate::base::cache::Key;
use crate::project::{Node, Project, reach};
use crate::yosys::reading::Reading;
use crate::yosys::rtlil::{self, Bit, Module};

/// `module` is a position in the netlist, and `id` is its unit. `identity` tells its variants apart.
pub fn describe(
    project: &Project,
    built: &Built,
    module: usize,
    id: usize,
    identity: Option<Key>,
) -> Elaborated {
    let nodes = &project.nodes;
    let plan = &built.plan;
    let below = reach([id], |id| {
        let used = nodes[id].children.iter().flatten().chain(&nodes[id].needs);
        let is_boxed = plan.boxed.contains_key(&id);
        used.copied().take_while(move |_| !is_boxed)
    });
    let texts = below.iter().map(|id| {
        let is_image_missing = plan.concessions.missing_images.contains_key(id);
        (
            nodes[*id].key,
            plan.boxed.contains_key(id),
            is_image_missing,
            Vec::from_iter(plan.concessions.rewrites_of(*id)),
            Vec::from_iter(plan.concessions.outside_reads_of(*id)),
        )
    });
    let guess = placeholders::describe(&plan.settings);
    let parameters = (&nodes[id].overrides, identity, &guess);
    let key = (
        nodes[id].key,
        BTreeSet::from_iter(texts),
        parameters,
        plan.frontend,
    );
    let mut result = Elaborated {
        variants: vec![Variant {
            run: Arc::clone(&built.run),
            rtlil_name: built.run.design.modules[module].name.clone(),
            key: Key::of(&key),
        }],
        ..Elaborated::default()
    };

    note_black_boxes(project, built, module, &mut result);
    note_missing_images(project, plan, &below, &mut result);
    note_loops_not_run(project, built, &below, &mut result);
    note_outside_reads(project, plan, &below, &mut result);
    note_parameters(project, plan, id, &mut result);
    result.notes.extend(unknown_parameters(project, plan, id));
    if id == plan.root {
        note_empty_options(&nodes[id], &built.run.design.modules[module], &mut result);
    }
    for &unit in below.iter().filter(|unit| !plan.boxed.contains_key(unit)) {
        for at in &nodes[unit].unit.fixed_draws {
            result.assumptions.insert(format!(
                "the random number at {}:{} is read as `x`, which is 0 in a two-state variable and false in a condition",
                at.file, at.line
            ));
        }
        let name = &nodes[unit].unit.name;
        for rewrite in plan.concessions.rewrites_of(unit) {
            result.assumptions.extend(rewrite.assumption(name));
        }
        let reading = Reading::of(&nodes[unit].unit);
        if plan.frontend == Frontend::Slang && !reading.automatic_variables.is_empty() {
            result.assumptions.insert(format!(
                "a variable that a block of `{name}` declares with a value is taken as `automatic`: it gets that value each time"
            ));
        }
        if unit != id {
            result.assumptions.extend(incomplete_lists(project, unit));
        }
    }
    result.assumptions.extend(result.notes.iter().cloned());
    // Lowering puts the module's own among its assumptions.
    result.notes.extend(incomplete_lists(project, id));
    for at in &nodes[id].unit.left_out {
        result.assumptions.insert(format!(
            "the property at {}:{} was left out, as it is not about a single cycle",
            at.file, at.line
        ));
    }
    if plan.frontend == Frontend::Verilog {
        result.assumptions.insert(match &plan.slang_refusal {
            Some(why) => format!(
                "read by `read_verilog`, as `read_slang` failed: {}",
                briefly(why)
            ),
            None => "read by `read_verilog`, as this Yosys has no `read_slang`".into(),
        });
    }
    result
}

fn note_missing_images(
    project: &Project,
    plan: &Plan,
    below: &BTreeSet<usize>,
    result: &mut Elaborated,
) {
    let nodes = &project.nodes;
    for (&unit, file) in &plan.concessions.missing_images {
        if below.contains(&unit)
            && let Some(images) = &Reading::of(&nodes[unit].unit).images
        {
            let memories = Vec::from_iter(images.memories.iter().cloned()).join("`, `");
            result.notes.insert(format!(
                "the memory image `{file}` was not found, so `{memories}` in `{}` can start with any contents",
                nodes[unit].unit.name
            ));
        }
    }
}

fn note_loops_not_run(
    project: &Project,
    built: &Built,
    below: &BTreeSet<usize>,
    result: &mut Elaborated,
) {
    for module in &built.run.design.modules {
        let name = module.source_name();
        for memory in contents::not_computed(module) {
            if below.iter().any(|&id| project.nodes[id].unit.name == name) {
                result.notes.insert(format!(
                    "the loop that fills `{}` in `{name}` is too long to run, so the memory can start with any contents",
                    rtlil::plain(&memory.name)
                ));
            }
        }
    }
}

fn note_outside_reads(
    project: &Project,
    plan: &Plan,
    below: &BTreeSet<usize>,
    result: &mut Elaborated,
) {
    for &(id, position) in &plan.concessions.outside_reads {
        if below.contains(&id) && !plan.boxed.contains_key(&id) {
            let unit = &project.nodes[id].unit;
            let name = &Reading::of(unit).outside_reads[position].name;
            result.notes.insert(format!(
                "`{name}` is a signal of another module, so it can have any value where `{}` reads it",
                unit.name
            ));
        }
    }
}

fn note_parameters(project: &Project, plan: &Plan, id: usize, result: &mut Elaborated) {
    let nodes = &project.nodes;
    let guess = placeholders::describe(&plan.settings);
    if !guess.is_empty() {
        result.notes.insert(format!(
            "the defaults of `{}` are placeholders, so it was checked with {guess}; {}",
            nodes[id].unit.name,
            placeholders::advice(nodes, &plan.settings)
        ));
        result.has_guessed_parameters = true;
        result.has_guessed_struct = plan.settings.iter().any(|setting| {
            let reading = Reading::of(&nodes[setting.unit].unit);
            reading
                .parameters
                .get(&setting.name)
                .is_some_and(|it| it.is_struct)
        });
        result.doubt = Some(format!(
            "found with the guessed values {guess}, as the defaults are placeholders"
        ));
    } else if id == plan.root && !nodes[id].governors.is_empty() {
        let text = "checked with its default parameters, as no instance of it was elaborated";
        result.assumptions.insert(text.into());
    }
    if let Some(check) = &plan.concessions.failed_check {
        let name = &nodes[id].unit.name;
        result.notes.insert(format!(
            "`{name}` was checked with parameters that it refuses: {}",
            briefly(check)
        ));
        result
            .doubt
            .get_or_insert("found with parameters that the module refuses".into());
    }
}

/// `read_slang` ignores the value of a misspelt parameter, and the child then has its default.
fn unknown_parameters(project: &Project, plan: &Plan, id: usize) -> Vec<String> {
    let node = &project.nodes[id];
    let children = node.children.iter().flatten();
    let children = children.filter(|child| !plan.boxed.contains_key(child));
    let children = BTreeMap::from_iter(children.map(|&child| {
        let unit = &project.nodes[child].unit;
        (&unit.name, unit)
    }));
    let mut texts = Vec::new();
    let reading = Reading::of(&node.unit);
    let statements = reading.instantiations.iter();
    for statement in statements.filter(|it| !it.parameters.is_empty()) {
        let Some(child) = children.get(&statement.module).map(|it| Reading::of(it)) else {
            continue;
        };
        for (name, bytes) in &statement.parameters {
            if child.is_whole && !child.parameters.contains_key(name) {
                let at = node.unit.listing.locate(bytes.clone(), &project.texts);
                texts.push(format!(
                    "`{}` has no parameter `{name}`, so the value at {}:{} was ignored",
                    statement.module, at.file, at.line
                ));
            }
        }
    }
    texts
}

/// A struct of options whose default is all zeros is there to be set, whatever constant it comes from.
fn note_empty_options(node: &Node, module: &Module, result: &mut Elaborated) {
    let is_empty = |name: &&str| {
        let bits = module.parameters.bits(name);
        !bits.is_empty() && bits.iter().all(|&bit| bit == Bit::Const(false))
    };
    if !result.has_guessed_struct
        && let Some(name) = placeholders::awaited_options(node)
            .into_iter()
            .find(is_empty)
    {
        result.has_guessed_struct = true;
        result.notes.insert(format!(
            "no instance of `{}` was elaborated, and its default for `{name}` is all zeros, so what is found in it is only a hint",
            node.unit.name
        ));
        let doubt = format!("found with a `{name}` that is all zeros");
        result.doubt.get_or_insert(doubt);
    }
}

fn note_black_boxes(project: &Project, built: &Built, module: usize, result: &mut Elaborated) {
    for name in built.hierarchy.black_boxes(&built.run.design, module) {
        let boxed = built.plan.boxed.iter();
        let mut boxed = boxed.map(|(&id, problem)| (&project.nodes[id].unit, problem));
        if let Some((unit, problem)) = boxed.find(|(unit, _)| unit.name == name) {
            let why = briefly(problem);
            let assumption = format!("the source of `{name}` was not used: {why}");
            result.assumptions.insert(assumption);
            if unit.simulation_only.is_none() {
                result.unread.insert(name.to_owned(), why);
            }
        } else if !project.config.black_boxes.iter().any(|it| it == name) {
            let why = "its source was not found".to_owned();
            result.unread.insert(name.to_owned(), why);
        }
    }
}

fn incomplete_lists(project: &Project, id: usize) -> Vec<String> {
    let unit = &project.nodes[id].unit;
    let mut texts = Vec::new();
    for list in &Reading::of(unit).incomplete_lists {
        let at = unit.listing.locate(list.bytes.clone(), &project.texts);
        texts.push(format!("the sensitivity list at {}:{} lacks `{}`; it was read as `@*`, as in synthesis, so a simulation may differ", at.file, at.line, list.missing));
    }
    texts
}

fn briefly(problem: &Problem) -> String {
    match &problem.location {
        Some(at) => format!("{}:{}: {}", at.file, at.line, problem.message),
        None => problem.message.clone(),
    }
}
