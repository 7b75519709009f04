//! Variables that no circuit can hold, such as the name of a state for a waveform, and that no signal reads.
//! They go, with the statements that keep them up to date.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parsed::{IDENTIFIERS, Parsed};
use crate::verilog::preprocess::Edit;
use crate::verilog::tree::{self, Node};

/// One of these in a declaration shows that its variables are not made of bits.
const SIGNS: &[&str] = &[
    "string",
    "non_integer_type",
    "event",
    "chandle",
    "virtual",
    "queue_dimension",
    "associative_dimension",
    "unsized_dimension",
    "class_new",
];
/// Their variables may serve to work out a constant.
const SCOPES: &[&str] = &["function_declaration", "class_declaration"];
/// Each changes what its first name stands for.
const UPDATES: &[&str] = &[
    "blocking_assignment",
    "nonblocking_assignment",
    "event_trigger",
    "subroutine_call_statement",
    "continuous_assign",
];
const OTHER_ACTIONS: &[&str] = &[
    "inc_or_dec_operator",
    "jump_statement",
    "disable_statement",
    "procedural_continuous_assignment",
    "procedural_assertion_statement",
];
/// Another method may write to a signal that it is given.
const READ_THEIR_ARGUMENTS: &[&str] = &["push_back", "push_front", "insert", "delete", "sample"];

/// A declaration, an update or a check.
struct Part<'t> {
    node: Node<'t>,
    /// It goes if all of these do.
    variables: Vec<&'t str>,
}

/// What the `earlier` edits take out reads nothing.
pub fn edits(parsed: &Parsed, earlier: &[Edit]) -> Vec<Edit> {
    let mut parts = declarations(parsed);
    let mut variables = FxHashSet::from_iter(parts.iter().flat_map(|it| it.variables.clone()));
    if variables.is_empty() {
        return Vec::new();
    }
    parts.extend(
        parsed
            .all(UPDATES)
            .filter_map(|node| update(parsed, node, &variables)),
    );
    let checks = parsed.all(&["conditional_statement"]);
    let checks =
        Vec::from_iter(checks.filter_map(|node| check(parsed, node, &variables, &parts, earlier)));
    parts.extend(checks);
    let mut mentions: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for node in parsed.all(IDENTIFIERS) {
        let place = node.start_byte();
        if let Some(name) = parsed.name_in(node).filter(|it| variables.contains(it))
            && !earlier
                .iter()
                .any(|edit| edit.bytes.contains(&place) && !edit.text.contains(name))
        {
            mentions.entry(name).or_default().push(place);
        }
    }
    loop {
        let taken_out: Vec<Range<usize>> = parts.iter().map(|it| it.node.byte_range()).collect();
        let is_taken_out = |place: &usize| taken_out.iter().any(|it| it.contains(place));
        variables.retain(|name| mentions.get(name).into_iter().flatten().all(is_taken_out));
        parts.retain(|part| part.variables.iter().all(|it| variables.contains(it)));
        if parts.len() == taken_out.len() {
            parts.sort_by_key(|part| Reverse(part.node.end_byte()));
            return parts.iter().map(|part| removal(part.node)).collect();
        }
    }
}

fn declarations<'t>(parsed: &Parsed<'t>) -> Vec<Part<'t>> {
    let mut parts = Vec::new();
    for node in parsed.outside(SCOPES, &["data_declaration"]) {
        let Some(list) = tree::child(node, "list_of_variable_decl_assignments") else {
            continue;
        };
        let assignments = Vec::from_iter(parsed.within(list, &["variable_decl_assignment"]));
        let has_sign = |part: Node| parsed.has(part, SIGNS);
        let is_in_the_type = parsed
            .within(node, SIGNS)
            .any(|it| it.start_byte() < list.start_byte());
        if !node.has_error() && (is_in_the_type || assignments.iter().all(|&it| has_sign(it))) {
            let names = assignments.iter().filter_map(|&it| parsed.name_in(it));
            parts.push(Part {
                node,
                variables: names.collect(),
            });
        }
    }
    parts
}

/// The statement around `node`, if all that it changes is one of `variables`.
fn update<'t>(
    parsed: &Parsed<'t>,
    node: Node<'t>,
    variables: &FxHashSet<&str>,
) -> Option<Part<'t>> {
    let first = parsed.within(node, IDENTIFIERS).next()?;
    let name = parsed.name_in(first).filter(|it| variables.contains(it))?;
    let before = parsed.text[node.start_byte()..first.start_byte()].replace([' ', '\n'], "");
    let is_its_target =
        ["", "assign", "->", "->>", "$sformat(", "$swrite(", "void'("].contains(&before.as_str());
    let changes_more = parsed.has(node, &["inc_or_dec_operator"])
        || parsed
            .within(node, &["net_assignment", "variable_assignment"])
            .count()
            > 1;
    let mut names = parsed
        .within(node, IDENTIFIERS)
        .skip(1)
        .filter_map(|it| parsed.name_in(it));
    let is_a_method = node.kind() == "subroutine_call_statement" && !before.starts_with('$');
    if is_a_method && !READ_THEIR_ARGUMENTS.contains(&names.next()?) && names.next().is_some() {
        return None;
    }
    let node = match node.kind() {
        "continuous_assign" => node,
        _ => node.parent().filter(|it| it.kind() == "statement_item")?,
    };
    (is_its_target && !changes_more && !node.has_error()).then(|| Part {
        node,
        variables: vec![name],
    })
}

/// An `if` that tests one of `variables`, if all that it does is print and make `updates`.
fn check<'t>(
    parsed: &Parsed<'t>,
    node: Node<'t>,
    variables: &FxHashSet<&str>,
    updates: &[Part],
    earlier: &[Edit],
) -> Option<Part<'t>> {
    let names = parsed
        .within(node, IDENTIFIERS)
        .filter_map(|it| parsed.name_in(it));
    let variables = Vec::from_iter(names.filter(|it| variables.contains(it)));
    let is_taken_out = |action: Node| {
        let place = action.start_byte();
        earlier
            .iter()
            .any(|it| it.bytes.contains(&place) && it.text == ";")
            || updates
                .iter()
                .any(|it| it.node.byte_range().contains(&place))
    };
    let mut actions = parsed
        .within(node, UPDATES)
        .chain(parsed.within(node, OTHER_ACTIONS));
    let is_idle = !variables.is_empty() && !node.has_error() && actions.all(is_taken_out);
    let node = node
        .parent()
        .filter(|it| is_idle && it.kind() == "statement_item")?;
    Some(Part { node, variables })
}

fn removal(node: Node) -> Edit {
    let is_needed = node.kind() == "statement_item";
    Edit::replace(node.byte_range(), if is_needed { "begin end" } else { "" })
}
