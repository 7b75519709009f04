//! A task that sets registers with `<=`, and is called both by a reset and by an `initial` block.
//!
//! `read_slang` refuses `<=` at time 0. So that call becomes a copy of the task's statements, with `=`.

use std::collections::BTreeSet;

use super::edits::replace;
use super::items::{Item, NAME};
use super::shared_resets::without_labels;
use super::signals::value_names;
use crate::verilog::preprocess::Edit;

pub fn edits(root: Item) -> Vec<Edit> {
    let mut edits = Vec::new();
    for task in root.all("task_body_declaration") {
        let has_own_variables =
            task.has(&["tf_port_item", "tf_item_declaration", "data_declaration"]);
        if has_own_variables || !task.has(&["nonblocking_assignment"]) {
            continue;
        }
        let name = task.child(NAME).map(Item::name);
        for block in root
            .all("initial_construct")
            .filter(|&it| is_independent(task, it))
        {
            for call in block.all("subroutine_call_statement") {
                if call.first(NAME).map(Item::name) == name {
                    edits.push(replace(call, &blocking_copy(task)));
                }
            }
        }
    }
    edits
}

/// Whether neither the task nor the block could tell when the task's assignments take effect.
fn is_independent(task: Item, block: Item) -> bool {
    let assignments = task.all("nonblocking_assignment");
    let targets = assignments.flat_map(|it| it.all("variable_lvalue"));
    let heads = Vec::from_iter(targets.filter_map(|it| it.heads().next()));
    let names: BTreeSet<&str> = heads.iter().map(|it| it.name()).collect();
    let places: BTreeSet<usize> = heads.iter().map(|it| it.start()).collect();
    let mut mentions = value_names(task).chain(value_names(block));
    mentions.all(|it| !names.contains(it.name()) || places.contains(&it.start()))
}

fn blocking_copy(task: Item) -> String {
    let mut copy = String::from("begin ");
    for statement in task
        .children()
        .filter(|it| it.kind() == "statement_or_null")
    {
        let mut text = without_labels(statement);
        let assignments = statement.all("nonblocking_assignment");
        for operator in assignments.filter_map(|it| it.child("<=")) {
            let at = operator.start() - statement.start();
            text.replace_range(at..at + 1, " ");
        }
        copy += &text;
        copy += "\n";
    }
    copy + "end"
}
