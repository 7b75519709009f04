//! Memories that are loaded from a file.

use std::collections::BTreeSet;

use super::edits::replace;
use super::items::{Item, NAME};
use super::signals::{Signal, Signals};
use crate::verilog::preprocess::Edit;

/// How to check a unit without its memory images.
#[derive(Debug)]
pub struct Images {
    pub memories: BTreeSet<String>,
    /// Those of them that may have two states, and would then start as 0.
    pub zeroed: BTreeSet<String>,
    /// They take out the loads, and all other initial values of those memories.
    pub edits: Vec<Edit>,
}

/// `None` if the unit loads nothing, or if a memory would not be left with any contents.
pub fn read(root: Item, signals: &Signals) -> Option<Images> {
    let mut images = Images {
        memories: BTreeSet::new(),
        zeroed: BTreeSet::new(),
        edits: Vec::new(),
    };
    for call in root.all("system_tf_call") {
        if !call.text().starts_with("$readmem") {
            continue;
        }
        let memory = call
            .first("list_of_arguments")?
            .child(",")?
            .next_sibling()?;
        let name = memory.heads().next()?.name();
        let signal = signals.named(name).first()?;
        let has_initialiser = signal.name.parent()?.child("=").is_some();
        if has_initialiser {
            return None;
        }
        if !has_four_states(root, signal) {
            images.zeroed.insert(name.to_owned());
        }
        images.memories.insert(name.to_owned());
        images.edits.push(remove_statement(call)?);
    }
    let initial_blocks = root.all("initial_construct");
    for target in initial_blocks.flat_map(|block| block.all("variable_lvalue")) {
        if images.memories.contains(target.heads().next()?.name()) {
            images.edits.push(remove_statement(target)?);
        }
    }
    if images.memories.is_empty() {
        return None;
    }
    Some(images)
}

/// A type from a package is not looked up.
fn has_four_states(root: Item, signal: &Signal) -> bool {
    let words = ["reg", "logic", "integer"];
    let is_its_type = |it: &Item| it.child(NAME).map(Item::name) == signal.type_name();
    let mut types = root.all("type_declaration").filter(is_its_type);
    let first_word = types.next().and_then(|it| it.leaves().nth(1));
    signal.type_has(&words) || first_word.is_some_and(|it| words.contains(&it.text()))
}

fn remove_statement(part: Item) -> Option<Edit> {
    Some(replace(part.within(&["statement_item"])?, "begin end"))
}
