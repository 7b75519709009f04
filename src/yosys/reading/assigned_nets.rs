//! Nets that a procedure assigns. The standard forbids that, but Quartus takes them for variables, and much RTL relies on it.

use std::collections::BTreeSet;

use super::edits::{insert, replace};
use super::items::{Item, NAME};
use super::signals::{Signal, Signals};
use crate::verilog::preprocess::Edit;

/// They declare each such net as a variable.
pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let targets = root.all("variable_lvalue");
    let mut heads = Vec::from_iter(targets.filter_map(|target| target.heads().next()));
    // A concatenation starts with the same name as its first part.
    heads.dedup();
    let assigned: BTreeSet<&str> = heads.iter().map(|head| head.name()).collect();
    let mut declarations: Vec<Item> = Vec::new();
    for name in &assigned {
        let namesakes = signals.named(name);
        // A port in a list of names may get its kind from a second declaration.
        let has_body = namesakes
            .iter()
            .any(|it| !it.is_port() && it.is_outermost());
        for signal in namesakes {
            let is_decided_elsewhere = signal.is_port() && has_body;
            if is_net(signal)
                && !is_decided_elsewhere
                && !declarations.contains(&signal.declaration)
            {
                declarations.push(signal.declaration);
            }
        }
    }
    let rewrite = |declaration: Item| match declaration.child("list_of_net_decl_assignments") {
        Some(list) => in_body(declaration, list, &assigned),
        None => Vec::from_iter(as_port(declaration)),
    };
    let mut edits = Vec::from_iter(declarations.into_iter().flat_map(rewrite));
    let is_inout = |name: &&str| signals.named(name).iter().any(|it| it.type_has(&["inout"]));
    for name in assigned.into_iter().filter(is_inout) {
        edits.extend(with_driver(name, &heads, signals).into_iter().flatten());
    }
    edits
}

/// An `inout` must stay a net. So the procedures assign a variable of their own, which drives it.
fn with_driver(name: &str, targets: &[Item], signals: &Signals) -> Option<Vec<Edit>> {
    let [_] = signals.named(name) else {
        return None;
    };
    let uses = Vec::from_iter(targets.iter().copied().filter(|it| it.name() == name));
    let block = uses
        .first()?
        .within(&["always_construct", "initial_construct"])?;
    if block.within(&["generate_block"]).is_some() {
        return None;
    }
    let driver = format!("\\{name}$driver ");
    let declaration = format!("var type(\\{name} ) {driver}; assign \\{name} = {driver};");
    let mut edits = vec![insert(block.start(), declaration)];
    edits.extend(uses.into_iter().map(|head| replace(head, &driver)));
    Some(edits)
}

fn is_net(signal: &Signal) -> bool {
    let has_no_kind = signal.type_has(&["output"])
        && !signal.declaration.has(&["data_type", "var"])
        && signal.type_name().is_none();
    has_no_kind || signal.type_has(&["wire"]) && !signal.type_has(&["input", "inout"])
}

/// A port has no continuous value of its own, so those that share its declaration can be variables too.
fn as_port(declaration: Item) -> Option<Edit> {
    match declaration.first("wire") {
        Some(keyword) => Some(replace(keyword, "var")),
        None => Some(insert(declaration.first("output")?.end(), "var".into())),
    }
}

/// In a variable, `= value` would only be the first value. So each name gets a declaration of its own.
fn in_body(declaration: Item, list: Item, assigned: &BTreeSet<&str>) -> Vec<Edit> {
    let Some(keyword) = declaration.first("wire") else {
        return Vec::new();
    };
    let data_type = declaration
        .child("data_type_or_implicit")
        .map_or("", Item::text);
    let kind = |net: Item| {
        let is_assigned = net
            .child(NAME)
            .is_some_and(|it| assigned.contains(it.name()));
        if is_assigned && net.child("=").is_none() {
            "var"
        } else {
            "wire"
        }
    };
    let mut edits = Vec::from_iter(
        list.children()
            .next()
            .map(|first| replace(keyword, kind(first))),
    );
    for comma in list.children().filter(|it| it.kind() == ",") {
        let next = comma.next_sibling();
        edits.extend(next.map(|net| replace(comma, &format!("; {} {data_type}", kind(net)))));
    }
    edits
}
