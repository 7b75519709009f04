//! What a unit declares in its outermost scope.

use std::collections::BTreeSet;
use std::ops::Range;

use super::parsed::Parsed;
use crate::verilog::tree::{self, Node};

const INNER_SCOPES: &[&str] = &[
    "function_body_declaration",
    "task_body_declaration",
    "generate_block",
    "seq_block",
];

/// Each with its `= default`, which may be empty.
pub fn settable_parameters(parsed: &Parsed) -> Vec<(String, Range<usize>)> {
    let kinds = [
        "parameter",
        "localparam",
        "param_assignment",
        "type_assignment",
    ];
    let mut parameters = Vec::new();
    // In a header, a keyword holds until the next one.
    let mut is_local = false;
    for node in parsed.outside(INNER_SCOPES, &kinds) {
        if !node.is_named() {
            is_local = node.kind() == "localparam";
        } else if !is_local && let Some(name) = parsed.name_in(node) {
            let end = node.end_byte();
            let start = tree::child(node, "=").map_or(end, |equals| equals.start_byte());
            parameters.push((name.to_owned(), start..end));
        }
    }
    parameters
}

/// A few too many do no harm: they only make a module read these declarations needlessly.
pub fn names(parsed: &Parsed, in_any_scope: bool) -> BTreeSet<String> {
    let kinds = [
        "ansi_port_declaration",
        "enum_name_declaration",
        "function_body_declaration",
        "let_declaration",
        "net_decl_assignment",
        "param_assignment",
        "task_body_declaration",
        "type_assignment",
        "type_declaration",
        "variable_decl_assignment",
    ];
    let scopes = [INNER_SCOPES, &["struct_union_member"]].concat();
    let name = |node: Node| {
        let field = node
            .child_by_field_name("type_name")
            .or(node.child_by_field_name("port_name"))
            .or(node.child_by_field_name("name"));
        Some(parsed.name_in(field.unwrap_or(node))?.to_owned())
    };
    let found = if in_any_scope {
        let others = ["genvar_initialization", "port", "tf_port_item"];
        parsed.all(&[&kinds[..], &others].concat()).collect()
    } else {
        parsed.outside(&scopes, &kinds)
    };
    found.into_iter().filter_map(name).collect()
}
