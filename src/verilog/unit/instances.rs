//! The instances in a unit.

use std::ops::Range;

use super::parsed::Parsed;
use crate::verilog::lexer::{self, Token};
use crate::verilog::tree::{self, Node};

/// These look alike, so the grammar may take an instance of a module for any of them.
const INSTANTIATIONS: &[&str] = &[
    "module_instantiation",
    "interface_instantiation",
    "program_instantiation",
    "udp_instantiation",
    "checker_instantiation",
];

/// Ranges are bytes of the unit's listing.
#[derive(Clone, Debug)]
pub struct Instance {
    pub module: String,
    /// Where the name of the module stands.
    pub module_bytes: Range<usize>,
    pub sets_parameters: bool,
    pub name: Range<usize>,
    /// The `[range]` of each array of instances.
    pub ranges: Vec<Range<usize>>,
    /// Those that are connected by name.
    pub ports: Vec<String>,
}

pub fn all(parsed: &Parsed) -> Vec<Instance> {
    let mut instances: Vec<Instance> = parsed
        .all(INSTANTIATIONS)
        .filter_map(|node| Instance::of(parsed, node, 0))
        .collect();
    if parsed.has_error() {
        let lost = lost_in_errors(parsed.text, &instances);
        instances.extend(lost);
        instances.sort_by_key(|instance| instance.name.start);
    }
    instances
}

impl Instance {
    /// `offset` is where the parsed text starts in the listing.
    fn of(parsed: &Parsed, node: Node, offset: usize) -> Option<Instance> {
        let bytes = |node: Node| offset + node.start_byte()..offset + node.end_byte();
        let module = node.child_by_field_name("instance_type")?;
        let names: Vec<Node> = parsed.within(node, &["name_of_instance"]).collect();
        let dimensions = names
            .iter()
            .flat_map(|&name| tree::children(name).into_iter().skip(1));
        let values =
            tree::child(node, "parameter_value_assignment").or(tree::child(node, "delay2"));
        let connections = parsed.within(node, &["named_port_connection"]);
        let ports =
            connections.filter_map(|it| parsed.name_in(it.child_by_field_name("port_name")?));
        Some(Instance {
            ports: ports.map(str::to_owned).collect(),
            module: parsed.name_in(module)?.to_owned(),
            sets_parameters: values.is_some_and(|values| values.named_child_count() > 0),
            name: bytes(names.first()?.child(0)?),
            ranges: dimensions.map(bytes).collect(),
            module_bytes: bytes(module),
        })
    }
}

/// After text that it cannot read, the parser may skip or misread sound statements. A module that
/// lacked a child for that would be checked wrongly, so each likely statement is parsed on its own.
fn lost_in_errors(text: &str, known: &[Instance]) -> Vec<Instance> {
    let tokens: Vec<Token> = lexer::code(text).collect();
    let mut lost = Vec::new();
    for statement in tokens.split_inclusive(|token| token.text == ";") {
        let end = statement[statement.len() - 1].end();
        let next = known.partition_point(|instance| instance.name.start < statement[0].start);
        let is_known = known
            .get(next)
            .is_some_and(|instance| instance.name.start < end);
        if !is_known && let Some(start) = likely_start(statement) {
            lost.extend(parse_alone(text, start..end));
        }
    }
    lost
}

/// The last `name other (`, `name other [` or `name #` that is in no brackets.
fn likely_start(statement: &[Token]) -> Option<usize> {
    let mut depth = 0;
    let mut start = None;
    for window in statement.windows(3) {
        match window[0].text {
            "module" | "macromodule" | "interface" | "function" | "task" => return None,
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        let has_name = window[1].identifier().is_some() && matches!(window[2].text, "(" | "[");
        if depth <= 0 && window[0].identifier().is_some() && (has_name || window[1].text == "#") {
            start = Some(window[0].start);
        }
    }
    start
}

fn parse_alone(text: &str, bytes: Range<usize>) -> Option<Instance> {
    let statement = &text[bytes.clone()];
    let tree = tree::parse(statement);
    let parsed = Parsed::new(statement, &tree);
    Instance::of(&parsed, parsed.first(INSTANTIATIONS)?, bytes.start)
}
