//! From the netlist of a root to the variants of each module in it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::describe::describe;
use super::placeholders::Placeholders;
use super::plan::Concessions;
use super::results::Elaborated;
use super::runner::Built;

use crate::base::limits;
use crate::project::Project;

/// One variant of a module, with what the report must say of it.
pub struct Found {
    pub node: usize,
    /// The way to it from the nearest module that takes no one's parameters: each parent, and the
    /// position among its instances. It orders the variants, whichever run ends first.
    path: Vec<(usize, usize)>,
    result: Elaborated,
}

/// The root, and those below it that `is_wanted` and that are as they would be checked.
pub fn collect(project: &Project, built: &Built, is_wanted: impl Fn(usize) -> bool) -> Vec<Found> {
    let nodes = &project.nodes;
    let design = &built.run.design;
    let mut found = Vec::new();
    let mut identities = FxHashMap::default();
    let mut seen = BTreeSet::new();
    let mut waiting = vec![(built.hierarchy.root, built.plan.root, Vec::new())];
    while let Some((module, id, path)) = waiting.pop() {
        let mut identity = None;
        if !nodes[id].governors.is_empty() {
            let frontend = built.plan.frontend;
            identity = Some(
                built
                    .hierarchy
                    .identity(design, module, frontend, &mut identities),
            );
        }
        found.push(Found {
            node: id,
            path: path.clone(),
            result: describe(project, built, module, id, identity),
        });
        // What follows from a guess, or from values that are refused, is no parameter of the project's.
        if !built.plan.settings.is_empty() || built.plan.concessions.failed_check.is_some() {
            break;
        }
        let children = built.hierarchy.children(design, module);
        for (position, (child, unit)) in children.into_iter().enumerate() {
            if !is_wanted(unit) || seen.contains(&child) {
                continue;
            }
            if nodes[unit].governors.contains(&id) {
                waiting.push((child, unit, [&path[..], &[(id, position)]].concat()));
            } else if is_as_a_root(project, built, unit) && !found.iter().any(|it| it.node == unit)
            {
                waiting.push((child, unit, Vec::new()));
            } else {
                continue;
            }
            seen.insert(child);
        }
    }
    found
}

/// Whether a run of its own would give a child the netlist that it has in this one.
fn is_as_a_root(project: &Project, built: &Built, id: usize) -> bool {
    let nodes = &project.nodes;
    let plan = &built.plan;
    let is_unread = |&boxed: &usize| nodes[boxed].unit.simulation_only.is_none();
    nodes[id].governors.is_empty()
        && nodes[id].overrides.is_empty()
        && plan.slang_refusal.is_none()
        && plan.concessions == Concessions::default()
        && !plan.boxed.keys().any(is_unread)
        && plan.interface_ports(nodes, id).is_empty()
        && Placeholders::of(nodes, id).certain.is_empty()
}

/// All that was found of one module, with each set of parameters once.
pub fn merge(mut found: Vec<Found>) -> Elaborated {
    found.sort_by(|a, b| a.path.cmp(&b.path));
    let mut merged = Elaborated::default();
    for Found { result, .. } in found {
        let mut keys = merged.variants.iter().map(|variant| variant.key);
        if keys.any(|key| key == result.variants[0].key) {
            continue;
        }
        if merged.variants.len() == limits::VARIANTS {
            merged.assumptions.insert(format!(
                "checked with only the first {} of its sets of parameters",
                limits::VARIANTS
            ));
            break;
        }
        merged.variants.extend(result.variants);
        merged.assumptions.extend(result.assumptions);
        merged.notes.extend(result.notes);
        merged.unread.extend(result.unread);
        merged.has_guessed_parameters |= result.has_guessed_parameters;
        merged.has_guessed_struct |= result.has_guessed_struct;
        merged.doubt = merged.doubt.or(result.doubt);
    }
    merged
}
