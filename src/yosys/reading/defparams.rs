//! The `defparam` statements of a unit.

use std::collections::BTreeSet;

use super::edits::{insert, replace};
use super::instances;
use super::items::{Item, NAME};
use crate::verilog::preprocess::Edit;

const NOTHING: &str = "initial begin end";

/// Each statement: the instances that it starts from, and the edit that takes it out.
pub fn removals(root: Item) -> Vec<(BTreeSet<String>, Edit)> {
    let read = |statement: Item| {
        let assignments = statement.all("defparam_assignment");
        let instances = assignments.filter_map(|it| Some(it.first(NAME)?.name().to_owned()));
        (instances.collect(), replace(statement, NOTHING))
    };
    root.all("parameter_override").map(read).collect()
}

/// To connect an element of an array, `read_verilog` waits for the child as its `#(...)` makes it. After a `defparam`
/// that child never comes, and it waits for ever. So these edits move the values into the instances.
pub fn inlined(root: Item) -> Vec<Edit> {
    let mut edits = Vec::new();
    for statement in instances::statements(root) {
        edits.extend(into_instance(root, statement).into_iter().flatten());
    }
    edits
}

fn into_instance(root: Item, statement: Item) -> Option<Vec<Edit>> {
    let [instance] = Vec::from_iter(statement.all("name_of_instance"))[..] else {
        return None;
    };
    if statement.has(&["ordered_parameter_assignment"]) {
        return None;
    }
    let name = instance.child(NAME)?.name();
    let scope = |item: Item| item.within(&["generate_block"]).map(Item::start);
    let given = statement.all("named_parameter_assignment");
    let mut taken: BTreeSet<&str> = given
        .filter_map(|it| Some(it.child(NAME)?.name()))
        .collect();
    let mut edits = Vec::new();
    let mut values = Vec::new();
    for defparam in root
        .all("parameter_override")
        .filter(|&it| scope(it) == scope(statement))
    {
        let assignments = defparam.all("defparam_assignment");
        let settings: Option<Vec<_>> = assignments.map(|it| setting_of(name, it)).collect();
        let Some(settings) = settings else { continue };
        for (parameter, value) in settings {
            // Of two values for one parameter the later holds, which no list can say.
            if !taken.insert(parameter) {
                return None;
            }
            values.push(format!(".\\{parameter} ({}\n)", value.text()));
        }
        edits.push(replace(defparam, NOTHING));
    }
    if values.is_empty() {
        return None;
    }
    let values = values.join(",");
    edits.push(match statement.child("parameter_value_assignment") {
        None => insert(instance.start(), format!("#({values})")),
        Some(list) if list.has(&["named_parameter_assignment"]) => {
            insert(list.child("(")?.end(), values + ",")
        }
        Some(list) => replace(list, &format!("#({values})")),
    });
    Some(edits)
}

/// The parameter and the value of `instance.parameter = value`.
fn setting_of<'a>(instance: &str, assignment: Item<'a>) -> Option<(&'a str, Item<'a>)> {
    let path = assignment.children().next()?;
    let [owner, _, parameter] = Vec::from_iter(path.leaves())[..] else {
        return None;
    };
    let value = assignment.child("=")?.next_sibling()?;
    (owner.name() == instance).then(|| (parameter.name(), value))
}
