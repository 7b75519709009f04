//! What an interface holds for test benches: the tasks that drive or watch it over time, and the
//! entries of its modports that name those, or a clocking block.

use rustc_hash::FxHashSet;

use super::parsed::{IDENTIFIERS, Parsed};
use crate::verilog::lexer::{self, Token, plain};
use crate::verilog::preprocess::Edit;
use crate::verilog::tree::{self, Node};

const ROUTINES: &[&str] = &["task_declaration", "function_declaration"];
const BODIES: &[&str] = &["task_body_declaration", "function_body_declaration"];
const WAITS: &[&str] = &["event_control", "cycle_delay", "wait", "fork", "forever"];
const KINDS_OF_ENTRY: [&str; 7] = [
    "input", "output", "inout", "ref", "import", "export", "clocking",
];

pub fn edits(parsed: &Parsed) -> Vec<Edit> {
    let clocking_blocks = parsed.all(&["clocking_declaration"]);
    let mut gone = FxHashSet::from_iter(clocking_blocks.filter_map(|it| parsed.name_in(it)));
    let mut routines = Vec::from_iter(parsed.all(ROUTINES));
    let mut edits = Vec::new();
    while let Some(at) = routines
        .iter()
        .position(|&it| needs_a_simulator(parsed, it, &gone))
    {
        let routine = routines.remove(at);
        let body = tree::children(routine)
            .into_iter()
            .find(|it| BODIES.contains(&it.kind()));
        gone.extend(body.and_then(|it| parsed.name_in(it)));
        edits.push(Edit::replace(routine.byte_range(), ""));
    }
    // The grammar cannot read every prototype, so this goes by tokens.
    let tokens = Vec::from_iter(lexer::code(parsed.text));
    for statement in tokens.split(|token| token.text == ";") {
        if let Some(start) = statement.iter().position(|token| token.text == "modport") {
            edits.extend(plain_modports(parsed.text, &statement[start..], &gone));
        }
    }
    edits
}

fn needs_a_simulator(parsed: &Parsed, routine: Node, gone: &FxHashSet<&str>) -> bool {
    let mut names = parsed
        .within(routine, IDENTIFIERS)
        .filter_map(|it| parsed.name_in(it));
    parsed.has(routine, WAITS) || names.any(|name| gone.contains(name))
}

/// The parts between the commas that stand in no bracket.
fn between_commas<'a, 't>(tokens: &'a [Token<'t>]) -> Vec<&'a [Token<'t>]> {
    let mut parts = Vec::new();
    let mut start = 0;
    while let Some(rest) = tokens.get(start..) {
        let part = lexer::up_to(rest, &[","]);
        parts.push(part);
        start += part.len() + 1;
    }
    parts
}

/// Writes a `modport` statement anew, if it names something that is `gone` or has a prototype.
fn plain_modports(text: &str, statement: &[Token], gone: &FxHashSet<&str>) -> Option<Edit> {
    let is_odd = |it: &Token| {
        matches!(it.text, "task" | "function" | "clocking") || gone.contains(plain(it.text))
    };
    if !statement.iter().any(is_odd) {
        return None;
    }
    let mut modports = Vec::new();
    for modport in between_commas(&statement[1..]) {
        let [name, _open, list @ .., _close] = modport else {
            return None;
        };
        let entries = plain_entries(text, list, gone)?;
        // The standard allows no empty one.
        if !entries.is_empty() {
            modports.push(format!("modport {} ({})", name.text, entries.join(", ")));
        }
    }
    let bytes = statement[0].start..statement.last()?.end();
    Some(Edit::replace(bytes, modports.join("; ")))
}

/// A name stands in place of each prototype, which simulators do not hold against the declaration.
fn plain_entries(text: &str, list: &[Token], gone: &FxHashSet<&str>) -> Option<Vec<String>> {
    let mut kind = "";
    let mut kept = Vec::new();
    for mut entry in between_commas(list) {
        if KINDS_OF_ENTRY.contains(&entry.first()?.text) {
            kind = entry[0].text;
            entry = &entry[1..];
        }
        if matches!(entry.first()?.text, "task" | "function") {
            let end = entry
                .iter()
                .position(|it| it.text == "(")
                .unwrap_or(entry.len());
            entry = &entry[end - 1..end];
        }
        if kind != "clocking" && !gone.contains(plain(entry[0].text)) {
            kept.push(format!(
                "{kind} {} ",
                &text[entry[0].start..entry.last()?.end()]
            ));
        }
    }
    Some(kept)
}
