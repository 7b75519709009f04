//! A unit's text with its syntax tree, laid out for questions of the form "all nodes of this kind".

use rustc_hash::FxHashMap;

use crate::verilog::lexer::plain;
use crate::verilog::tree::{self, Node, Tree};

pub const HEADERS: &[&str] = &[
    "module_ansi_header",
    "module_nonansi_header",
    "interface_ansi_header",
    "interface_nonansi_header",
];

pub struct Parsed<'t> {
    pub text: &'t str,
    root: Node<'t>,
    /// The nodes of each kind, with their ranks in the order of the text. A parent is before its children.
    by_kind: Vec<(&'static str, Vec<(usize, Node<'t>)>)>,
}

impl<'t> Parsed<'t> {
    pub fn new(text: &'t str, tree: &'t Tree) -> Parsed<'t> {
        let root = tree.root_node();
        let mut by_kind = FxHashMap::default();
        let mut rank = 0;
        tree::visit(root, |node| {
            // To get over an error, the parser may make up a token.
            if !node.is_missing() {
                let (_, nodes) = by_kind
                    .entry(node.kind_id())
                    .or_insert_with(|| (node.kind(), Vec::new()));
                nodes.push((rank, node));
                rank += 1;
            }
            true
        });
        let by_kind = by_kind.into_values().collect();
        Parsed {
            text,
            root,
            by_kind,
        }
    }

    pub fn has_error(&self) -> bool {
        self.root.has_error()
    }

    /// The nodes of these kinds, in the order of the text. A keyword is of its own kind.
    pub fn all(&self, kinds: &[&str]) -> impl Iterator<Item = Node<'t>> + use<'t> {
        self.within(self.root, kinds)
    }

    pub fn first(&self, kinds: &[&str]) -> Option<Node<'t>> {
        self.all(kinds).next()
    }

    /// Those of [`Parsed::all`] that lie within the text of a node.
    pub fn within(&self, outer: Node, kinds: &[&str]) -> impl Iterator<Item = Node<'t>> + use<'t> {
        let bytes = outer.byte_range();
        let mut found = Vec::new();
        for (_, nodes) in self.by_kind.iter().filter(|(kind, _)| kinds.contains(kind)) {
            let before = |offset| nodes.partition_point(|(_, node)| node.start_byte() < offset);
            found.extend_from_slice(&nodes[before(bytes.start)..before(bytes.end)]);
        }
        found.retain(|(_, node)| node.end_byte() <= bytes.end);
        found.sort_by_key(|&(rank, _)| rank);
        found.into_iter().map(|(_, node)| node)
    }

    pub fn has(&self, outer: Node, kinds: &[&str]) -> bool {
        self.within(outer, kinds).next().is_some()
    }

    /// Those of [`Parsed::all`] that are in no node of the kinds `scopes`.
    pub fn outside(&self, scopes: &[&str], kinds: &[&str]) -> Vec<Node<'t>> {
        let mut found = Vec::new();
        let mut scope_end = 0;
        for node in self.all(&[scopes, kinds].concat()) {
            if node.start_byte() < scope_end {
                continue;
            }
            if kinds.contains(&node.kind()) {
                found.push(node);
            }
            if scopes.contains(&node.kind()) {
                scope_end = node.end_byte();
            }
        }
        found
    }

    pub fn text_of(&self, node: Node) -> &'t str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// The name that a node is, or that the first identifier among its children is.
    pub fn name_in(&self, node: Node) -> Option<&'t str> {
        let mut candidates = std::iter::once(node).chain(tree::children(node));
        let identifier = candidates.find(|&node| is_identifier(node))?;
        Some(plain(self.text_of(identifier).trim_end()))
    }
}

pub const IDENTIFIERS: &[&str] = &["simple_identifier", "escaped_identifier"];

pub fn is_identifier(node: Node) -> bool {
    IDENTIFIERS.contains(&node.kind()) && !node.is_missing()
}

/// The node, then its parent, and so on upwards.
pub fn ancestry(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(node), Node::parent)
}
