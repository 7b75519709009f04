//! The syntax tree of preprocessed text, from `tree-sitter-systemverilog`.

pub use tree_sitter::{Node, Tree};

use super::recent_trees;
use crate::base::cache::Key;
use crate::base::memo::Memo;

/// A module is parsed for itself, for each parent and for each other set of parameters.
/// The limit is in bytes of text, and a tree takes some eighty times as much.
static TREES: Memo<Tree> = Memo::new(1_000_000);

/// Any text gives a tree. What the grammar cannot read is in nodes for which `is_error` holds.
pub fn parse(text: &str) -> Tree {
    TREES.get_or_make(Key::of(text), text.len(), || {
        let similar = recent_trees::adapted_to(text);
        // How the parser gets over an error depends on where it started.
        let reparsed = similar
            .map(|old| run_parser(text, Some(&old)))
            .filter(|tree| !tree.root_node().has_error());
        let tree = reparsed.unwrap_or_else(|| run_parser(text, None));
        recent_trees::keep(text, &tree);
        tree
    })
}

pub(super) fn run_parser(text: &str, old: Option<&Tree>) -> Tree {
    let mut parser = tree_sitter::Parser::new();
    parser
        .set_language(&tree_sitter_systemverilog::LANGUAGE.into())
        .expect("the grammar and the parser are pinned together");
    parser
        .parse(text, old)
        .expect("only a timeout or a missing grammar gives no tree")
}

/// All children, keywords and punctuation included.
pub fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.children(&mut node.walk()).collect()
}

/// The first child of this kind.
pub fn child<'t>(node: Node<'t>, kind: &str) -> Option<Node<'t>> {
    node.children(&mut node.walk())
        .find(|child| child.kind() == kind)
}

/// Shows `visitor` the node and all below it, in the order of the text. It returns whether to go
/// into the node that it was shown. There is no recursion, so any depth is safe.
pub fn visit<'t>(node: Node<'t>, mut visitor: impl FnMut(Node<'t>) -> bool) {
    let mut cursor = node.walk();
    loop {
        if visitor(cursor.node()) && cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
        }
    }
}
