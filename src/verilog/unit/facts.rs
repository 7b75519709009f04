//! What a unit takes from others, and what it offers them.

use std::collections::BTreeSet;
use std::ops::Range;

use super::instances::{self, Instance};
use super::parsed::{HEADERS, IDENTIFIERS, Parsed, is_identifier};
use super::{UnitKind, declarations};
use crate::verilog::tree::{self, Node};

/// The type of a port that takes whatever interface its parent connects.
const ANY_INTERFACE: &str = "interface";

/// Ranges are bytes of the unit's listing.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub instances: Vec<Instance>,
    /// Each name that stands before a `::`.
    pub scopes: Vec<(String, Range<usize>)>,
    /// The parameters that an instance can set, each with its `= default`, which may be empty.
    pub parameters: Vec<(String, Range<usize>)>,
    /// The type and name of each port whose type may be an interface.
    pub typed_ports: Vec<(String, String)>,
    /// Whether it has a well-formed header with no ports.
    pub is_portless: bool,
    pub has_defparam: bool,
    /// Whether it calls `$readmemh` or `$readmemb`.
    pub reads_image: bool,
    /// The text of each string that could name a file.
    pub file_names: Vec<(String, Range<usize>)>,
    /// The names that it declares: for a module anywhere, and else in its outermost scope.
    pub declared: BTreeSet<String>,
}

impl Facts {
    pub fn takes_any_interface(&self) -> bool {
        self.typed_ports.iter().any(|it| it.0 == ANY_INTERFACE)
    }

    pub(super) fn of(parsed: &Parsed, kind: UnitKind) -> Facts {
        let is_image_read = |name| matches!(parsed.text_of(name), "$readmemh" | "$readmemb");
        Facts {
            instances: instances::all(parsed),
            scopes: scopes(parsed),
            parameters: declarations::settable_parameters(parsed),
            typed_ports: typed_ports(parsed),
            is_portless: parsed.first(HEADERS).is_some_and(has_no_ports),
            has_defparam: parsed.first(&["defparam"]).is_some(),
            reads_image: parsed.all(&["system_tf_identifier"]).any(is_image_read),
            file_names: file_names(parsed),
            declared: declarations::names(parsed, kind == UnitKind::Module),
        }
    }
}

/// The grammar files `a::b` under many kinds of node, so this goes by the leaves.
fn scopes(parsed: &Parsed) -> Vec<(String, Range<usize>)> {
    let leaves: Vec<Node> = parsed
        .all(&[IDENTIFIERS[0], IDENTIFIERS[1], "::"])
        .collect();
    let mut scopes = Vec::new();
    for pair in leaves.windows(2) {
        let name = pair[0].byte_range();
        let is_outermost = || !parsed.text[..name.start].trim_end().ends_with("::");
        if pair[1].kind() == "::"
            && parsed.text[name.end..].trim_start().starts_with("::")
            && is_outermost()
            && let Some(scope) = parsed.name_in(pair[0])
        {
            scopes.push((scope.to_owned(), name));
        }
    }
    scopes
}

fn has_no_ports(header: Node) -> bool {
    let ports = tree::child(header, "list_of_ports");
    let ports = ports.or(tree::child(header, "list_of_port_declarations"));
    !header.has_error() && ports.is_none_or(|ports| ports.named_child_count() == 0)
}

fn typed_ports(parsed: &Parsed) -> Vec<(String, String)> {
    let mut ports = Vec::new();
    let mut port_type = None;
    for port in parsed.all(&["ansi_port_declaration"]) {
        let name = port.child_by_field_name("port_name");
        // A port that is only a name has the type of the one before.
        if port.child(0) != name {
            port_type = port
                .child(0)
                .and_then(|header| possible_interface(parsed, header));
        }
        if let (Some(port_type), Some(name)) =
            (port_type, name.and_then(|name| parsed.name_in(name)))
        {
            ports.push((port_type.to_owned(), name.to_owned()));
        }
    }
    for declaration in parsed.all(&["interface_port_declaration"]) {
        let Some(list) = tree::child(declaration, "list_of_interface_identifiers") else {
            continue;
        };
        for name in tree::children(list)
            .into_iter()
            .filter(|&node| is_identifier(node))
        {
            if let (Some(port_type), Some(name)) =
                (parsed.name_in(declaration), parsed.name_in(name))
            {
                ports.push((port_type.to_owned(), name.to_owned()));
            }
        }
    }
    ports
}

/// The type that a port's header names, if it has no direction and no dimension.
fn possible_interface<'t>(parsed: &Parsed<'t>, mut header: Node) -> Option<&'t str> {
    if header
        .child(0)
        .is_some_and(|first| first.kind() == ANY_INTERFACE)
    {
        return Some(ANY_INTERFACE);
    }
    if let Some(name) = header.child_by_field_name("interface_name") {
        return parsed.name_in(name);
    }
    while header.child_count() == 1 {
        header = header.child(0)?;
    }
    if is_identifier(header) {
        parsed.name_in(header)
    } else {
        None
    }
}

fn file_names(parsed: &Parsed) -> Vec<(String, Range<usize>)> {
    let mut names = Vec::new();
    for string in parsed.all(&["quoted_string"]) {
        let text = parsed.text_of(string).trim_matches('"');
        if text.contains(['.', '/']) {
            names.push((text.to_owned(), string.byte_range()));
        }
    }
    names
}
