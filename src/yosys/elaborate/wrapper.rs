//! The module that instantiates the root, so that the script need not name that.

use std::fmt::Write;

use super::plan::Plan;
use crate::project::Node;
use crate::verilog::lexer::{self, Token, plain};

pub const WRAPPER: &str = "pqe_roots";

/// A port that is an interface cannot stay unconnected, so it gets one of its own. `root` is the text that Yosys gets.
pub fn text(nodes: &[Node], plan: &Plan, root: &str) -> String {
    let mut tokens = Vec::new();
    if plan.concessions.wraps_arrays {
        tokens.extend(lexer::code(root));
    }
    let spelt = |part: &[Token]| match (part.first(), part.last()) {
        (Some(first), Some(last)) => format!(" {} ", &root[first.start..last.end()]),
        _ => String::new(),
    };
    let name = &nodes[plan.root].unit.name;
    let (parameters, ports) = split_header(&tokens, name);
    // The size of an array of interfaces may follow the root's parameters.
    let mut text = format!("module {WRAPPER}{};\n", spelt(parameters));
    let mut connections = Vec::new();
    for (port, interface) in plan.interface_ports(nodes, plan.root) {
        let (kind, bus) = (
            &nodes[interface].unit.name,
            format!("bus{}", connections.len()),
        );
        let _ = writeln!(text, "\\{kind} {bus}{} ();", spelt(dimensions(ports, port)));
        connections.push(format!(".\\{port} ({bus})"));
    }
    let _ = writeln!(text, "\\{name} root ({});", connections.join(", "));
    text + "endmodule\n"
}

/// The imports and parameters that follow a module's name, and all after them.
fn split_header<'a, 't>(tokens: &'a [Token<'t>], name: &str) -> (&'a [Token<'t>], &'a [Token<'t>]) {
    let start = tokens.iter().position(|it| plain(it.text) == name);
    let header = &tokens[start.map_or(tokens.len(), |at| at + 1)..];
    let bracket = header.iter().position(|it| it.text == "(");
    let bracket = bracket.unwrap_or(header.len());
    if header[..bracket].last().is_some_and(|it| it.text == "#") {
        header.split_at(bracket + length_of_brackets(&header[bracket..]))
    } else {
        header.split_at(bracket)
    }
}

/// The `[...]` after the first mention of `port` that is no modport or member.
fn dimensions<'a, 't>(ports: &'a [Token<'t>], port: &str) -> &'a [Token<'t>] {
    let is_declared = |pair: &[Token]| pair[0].text != "." && plain(pair[1].text) == port;
    let after = ports
        .windows(2)
        .position(is_declared)
        .map_or(&[][..], |at| &ports[at + 2..]);
    let mut length = 0;
    while after.get(length).is_some_and(|it| it.text == "[") {
        length += length_of_brackets(&after[length..]);
    }
    &after[..length]
}

/// From the bracket that opens `tokens` to the one that closes it.
fn length_of_brackets(tokens: &[Token]) -> usize {
    let inside = lexer::up_to(tokens.get(1..).unwrap_or_default(), &[")", "]", "}"]);
    tokens.len().min(inside.len() + 2)
}
