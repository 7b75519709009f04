//! A signal of a conditional generate block that is used outside it, as Quartus allows. Its declaration moves out.

use std::collections::BTreeMap;

use super::edits::{insert, replace};
use super::items::Item;
use super::signals::{Signal, Signals};
use crate::verilog::preprocess::Edit;

const GENERATE_ITEMS: [&str; 2] = ["generate_region", "conditional_generate_construct"];

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    // One declaration may have several names.
    let mut leaked = BTreeMap::new();
    for head in root.heads() {
        if let [signal] = signals.named(head.name())
            && generate_block(signal).is_some_and(|block| !block.contains(head))
        {
            leaked.insert(signal.declaration.start(), signal.declaration);
        }
    }
    let mut edits = Vec::new();
    for declaration in leaked.into_values() {
        let around = declaration.ancestors().filter(|it| it.is(&GENERATE_ITEMS));
        if let Some(outermost) = around.last() {
            let text = declaration.on_one_line();
            edits.push(insert(outermost.start(), text + " "));
            edits.push(replace(declaration, ""));
        }
    }
    edits
}

/// The block that declares it, if it would mean the same outside.
fn generate_block<'a>(signal: &Signal<'a>) -> Option<Item<'a>> {
    let declaration = signal.declaration;
    let other_scopes = [
        "loop_generate_construct",
        "seq_block",
        "function_declaration",
        "task_declaration",
    ];
    let drives = declaration.kind() == "net_declaration" && declaration.has(&["="]);
    if signal.is_port() || drives || declaration.within(&other_scopes).is_some() {
        return None;
    }
    declaration.within(&["generate_block"])
}
