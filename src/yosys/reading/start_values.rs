//! Variables that are declared with the value of a signal, as in `logic sum = a + b;`.
//!
//! The standard sets such a variable once, at time 0. Some tools set it all the time, and some designs rely on that.

use std::collections::BTreeSet;

use super::edits::insert;
use super::items::{Item, NAME};
use super::signals::{Signals, loop_counters, value_names};
use crate::verilog::preprocess::Edit;

/// The attribute that lists the variables of a declaration whose values were dropped.
pub const SET_ONCE: &str = "pqe_set_once";

/// Without its value, a variable of two states would be 0.
const KEPT_KINDS: [&str; 7] = ["const", "bit", "byte", "shortint", "int", "longint", "real"];
const PROCEDURES: [&str; 4] = [
    "always_construct",
    "initial_construct",
    "function_declaration",
    "task_declaration",
];

/// They make the variables of `always` blocks automatic, as Verilator has them. There are none
/// unless one such value reads a signal, so that the standard makes no sense of it.
pub fn automatic_variables(root: Item, signals: &Signals) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut is_live = false;
    for block in root.all("always_construct") {
        let counters = loop_counters(block);
        let varies = |name: &str| signals.has(name) || counters.contains(name);
        // What `<=` assigns must last until the next cycle.
        let stored = targets_in(block.all("nonblocking_assignment"));
        for declaration in block.all("data_declaration") {
            let variables = Vec::from_iter(variables_with_values(declaration));
            let is_stored = variables
                .iter()
                .any(|(name, _)| stored.contains(name.name()));
            if !variables.is_empty()
                && !is_stored
                && !declaration.has(&["lifetime", "const", "var"])
            {
                is_live |= variables
                    .iter()
                    .any(|&(_, value)| value_names(value).map(Item::name).any(varies));
                edits.push(insert(declaration.start(), "automatic".into()));
            }
        }
    }
    if is_live { edits } else { Vec::new() }
}

/// They drop the value of each such variable of the module itself, if nothing else assigns it.
/// It can then be anything, so what is proved holds in every tool.
pub fn dropped_values(root: Item, signals: &Signals) -> Vec<Edit> {
    let assigned = targets_in([root].into_iter());
    let constants = root
        .all("genvar_initialization")
        .chain(root.all("param_assignment"));
    let constants: BTreeSet<&str> = constants
        .filter_map(|it| Some(it.first(NAME)?.name()))
        .collect();
    // A variable with a value and no assignment is a constant. One without either is a child's output.
    let varies = |name: &str| {
        let mut namesakes = signals.named(name).iter();
        !constants.contains(name)
            && namesakes
                .any(|it| assigned.contains(name) || !has_a_constant_value(it.name, signals))
    };
    // The grammar may take a variable of a user's type for a net.
    let nets = root
        .all("net_declaration")
        .filter(|it| !it.has(&["net_type"]));
    let mut edits = Vec::new();
    for declaration in root.all("data_declaration").chain(nets) {
        if declaration.has(&KEPT_KINDS) || declaration.within(&PROCEDURES).is_some() {
            continue;
        }
        let mut names = Vec::new();
        for (name, value) in variables_with_values(declaration) {
            let is_scalar = name.next_sibling().is_some_and(|it| it.kind() == "=");
            if is_scalar
                && !assigned.contains(name.name())
                && value_names(value).map(Item::name).any(varies)
            {
                edits.push(Edit::replace(name.end()..value.end(), " "));
                names.push(name.name().replace(['"', '\\'], "_"));
            }
        }
        if !names.is_empty() {
            let attribute = format!("(* {SET_ONCE} = \"{}\" *)", names.join(" "));
            edits.push(insert(declaration.start(), attribute));
        }
    }
    edits
}

fn variables_with_values(declaration: Item<'_>) -> impl Iterator<Item = (Item<'_>, Item<'_>)> {
    let variables = declaration
        .all("variable_decl_assignment")
        .chain(declaration.all("net_decl_assignment"));
    variables.filter_map(|it| Some((it.child(NAME)?, it.child("expression")?)))
}

fn has_a_constant_value(name: Item, signals: &Signals) -> bool {
    let declarator = name.parent();
    let is_port = name.within(&["ansi_port_declaration"]).is_some();
    let value = declarator.and_then(|it| it.child("expression"));
    !is_port && value.is_some_and(|value| !value_names(value).any(|it| signals.has(it.name())))
}

/// The names that are assigned within some items.
fn targets_in<'a>(items: impl Iterator<Item = Item<'a>>) -> BTreeSet<&'a str> {
    let targets = items.flat_map(|it| it.all("variable_lvalue").chain(it.all("net_lvalue")));
    targets
        .filter_map(|it| it.heads().next())
        .map(Item::name)
        .collect()
}
