//! The names for which Verilog declares a net by itself.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::edits::insert;
use super::items::{Item, NAME};
use super::signals::{Signal, Signals};
use crate::verilog::preprocess::Edit;

/// Each name that is never declared, with its first place. A constant of a package is among them too,
/// but elaboration makes no signal of that.
pub fn undeclared(root: Item, signals: &Signals) -> BTreeMap<String, Range<usize>> {
    let mut found = BTreeMap::new();
    for name in names_that_may_declare(root) {
        if !signals.has(name.name()) {
            found.entry(name.name().to_owned()).or_insert(name.bytes());
        }
    }
    found
}

/// In a generate block, `read_slang` makes a new net for a signal that the module declares further down.
/// Verilator and `read_verilog` take the module's signal. With the module's name in front, `read_slang` does too.
pub fn late_declarations(root: Item, signals: &Signals) -> Vec<Edit> {
    let header = root.first("module_ansi_header");
    let header = header.or(root.first("module_nonansi_header"));
    let Some(module) = header.and_then(|it| it.child(NAME)) else {
        return Vec::new();
    };
    let others = other_declared_names(root);
    if signals.has(module.name()) || others.contains(module.name()) {
        return Vec::new();
    }
    let mut places = BTreeSet::new();
    for name in names_that_may_declare(root) {
        let is_late = |signal: &Signal| signal.is_outermost() && signal.name.start() > name.start();
        let declared = signals.named(name.name());
        if declared.is_empty() || !declared.iter().all(is_late) || others.contains(name.name()) {
            continue;
        }
        let blocks = name.ancestors().filter(|it| it.kind() == "generate_block");
        // An import may bring a constant of that name into the block.
        if let Some(outermost) = blocks.last()
            && !outermost.has(&["package_import_declaration"])
        {
            places.insert(name.start());
        }
    }
    let qualify = |at| insert(at, format!("\\{} .", module.name()));
    places.into_iter().map(qualify).collect()
}

fn names_that_may_declare<'a>(root: Item<'a>) -> impl Iterator<Item = Item<'a>> {
    let places = [
        "list_of_port_connections",
        "udp_instance",
        "gate_instantiation",
        "net_lvalue",
    ];
    let places = places.into_iter().flat_map(move |kind| root.all(kind));
    let names = places.flat_map(Item::heads);
    names.filter(|&name| !is_pattern_key(name))
}

/// As `member` in `'{member: value}`. The tree has no node of its own for it.
fn is_pattern_key(name: Item) -> bool {
    let whole = name.outermost();
    let parent = whole.parent().map(Item::kind);
    let next = whole.next_sibling().map(Item::kind);
    parent == Some("assignment_pattern") && next == Some(":")
}

/// What is no signal, and could hide a name.
fn other_declared_names(root: Item<'_>) -> BTreeSet<&str> {
    let kinds = [
        "param_assignment",
        "genvar_initialization",
        "enum_name_declaration",
        "name_of_instance",
        "generate_block",
        "function_body_declaration",
        "task_body_declaration",
        "let_declaration",
        "type_assignment",
        "type_declaration",
    ];
    let declarations = kinds.into_iter().flat_map(|kind| root.all(kind));
    let names = declarations.filter_map(|it| it.child(NAME));
    names.map(Item::name).collect()
}
