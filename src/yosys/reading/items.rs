//! The syntax tree of a unit as a table, in which a parent, or all nodes of a kind, are found at once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::verilog::tree;
use crate::verilog::unit::plain;

/// The kind of every identifier, escaped or not.
pub const NAME: &str = "simple_identifier";

pub struct Items<'a> {
    text: &'a str,
    /// Each node before its children.
    entries: Vec<Entry>,
    by_kind: FxHashMap<&'static str, Vec<usize>>,
}

struct Entry {
    kind: &'static str,
    bytes: Range<usize>,
    parent: Option<usize>,
    /// The position after its last descendant.
    end: usize,
}

/// A node of the tree. Its kind is the grammar's name for it; that of punctuation is its text.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    items: &'a Items<'a>,
    at: usize,
}

impl<'a> Items<'a> {
    pub fn parse(text: &'a str) -> Items<'a> {
        let mut items = Items {
            text,
            entries: Vec::new(),
            by_kind: FxHashMap::default(),
        };
        let tree = tree::parse(text);
        let mut cursor = tree.walk();
        let mut parent = None;
        loop {
            let mut last = items.push(cursor.node(), parent);
            if cursor.goto_first_child() {
                parent = Some(last);
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(above) = items.entries[last].parent else {
                    return items;
                };
                cursor.goto_parent();
                items.entries[above].end = items.entries.len();
                last = above;
            }
            parent = items.entries[last].parent;
        }
    }

    fn push(&mut self, node: tree::Node, parent: Option<usize>) -> usize {
        let at = self.entries.len();
        let kind = match node.kind() {
            "escaped_identifier" => NAME,
            kind => kind,
        };
        self.by_kind.entry(kind).or_default().push(at);
        self.entries.push(Entry {
            kind,
            bytes: node.byte_range(),
            parent,
            end: at + 1,
        });
        at
    }

    pub fn root(&self) -> Item<'_> {
        Item { items: self, at: 0 }
    }
}

impl PartialEq for Item<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.at == other.at
    }
}

impl<'a> Item<'a> {
    fn entry(self) -> &'a Entry {
        &self.items.entries[self.at]
    }

    fn moved(self, at: usize) -> Item<'a> {
        Item { at, ..self }
    }

    pub fn kind(self) -> &'static str {
        self.entry().kind
    }

    pub fn is(self, kinds: &[&str]) -> bool {
        kinds.contains(&self.kind())
    }

    pub fn bytes(self) -> Range<usize> {
        self.entry().bytes.clone()
    }

    pub fn start(self) -> usize {
        self.entry().bytes.start
    }

    pub fn end(self) -> usize {
        self.entry().bytes.end
    }

    pub fn text(self) -> &'a str {
        &self.items.text[self.bytes()]
    }

    pub fn on_one_line(self) -> String {
        self.text().replace(['\r', '\n'], " ")
    }

    /// The text without gaps or outer parentheses, to compare with a simple form.
    pub fn squeezed(self) -> String {
        let text: String = self.text().split_whitespace().collect();
        match text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
            Some(inner) if !inner.contains('(') => inner.to_owned(),
            _ => text,
        }
    }

    /// The text of an identifier, without its escape.
    pub fn name(self) -> &'a str {
        plain(self.text().trim_end())
    }

    pub fn parent(self) -> Option<Item<'a>> {
        Some(self.moved(self.entry().parent?))
    }

    /// Innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Item<'a>> {
        std::iter::successors(self.parent(), |item| item.parent())
    }

    /// The innermost ancestor of one of these kinds.
    pub fn within(self, kinds: &[&str]) -> Option<Item<'a>> {
        self.ancestors().find(|item| item.is(kinds))
    }

    pub fn contains(self, other: Item) -> bool {
        (self.at..self.entry().end).contains(&other.at)
    }

    pub fn next_sibling(self) -> Option<Item<'a>> {
        let next = self.moved(self.entry().end);
        if self.parent()?.contains(next) {
            Some(next)
        } else {
            None
        }
    }

    pub fn children(self) -> impl Iterator<Item = Item<'a>> {
        let first = self.descendants().next();
        std::iter::successors(first, |item| item.next_sibling())
    }

    pub fn child(self, kind: &str) -> Option<Item<'a>> {
        self.children().find(|item| item.kind() == kind)
    }

    fn descendants(self) -> impl Iterator<Item = Item<'a>> {
        (self.at + 1..self.entry().end).map(move |at| self.moved(at))
    }

    /// The tokens.
    pub fn leaves(self) -> impl Iterator<Item = Item<'a>> {
        self.descendants()
            .filter(|item| item.entry().end == item.at + 1)
    }

    /// The nodes of a kind, this one included, in the order of the text.
    pub fn all(self, kind: &str) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let positions = self.items.by_kind.get(kind).map_or(&[][..], Vec::as_slice);
        let first = positions.partition_point(|&at| at < self.at);
        let after = positions.partition_point(|&at| at < self.entry().end);
        positions[first..after]
            .iter()
            .map(move |&at| self.moved(at))
    }

    pub fn first(self, kind: &str) -> Option<Item<'a>> {
        self.all(kind).next()
    }

    pub fn has(self, kinds: &[&str]) -> bool {
        kinds.iter().any(|kind| self.first(kind).is_some())
    }

    /// The identifiers that are looked up in a scope, so not those after a `.` or a `::`.
    pub fn heads(self) -> impl Iterator<Item = Item<'a>> {
        self.all(NAME).filter(|name| {
            let before = name.items.text[..name.start()].trim_end();
            !before.ends_with('.') && !before.ends_with("::")
        })
    }

    /// The identifier, if the node is nothing else.
    pub fn as_name(self) -> Option<&'a str> {
        let name = self.first(NAME)?;
        if name.bytes() == self.bytes() {
            Some(name.name())
        } else {
            None
        }
    }

    /// The outermost node with the same text.
    pub fn outermost(self) -> Item<'a> {
        let same = self.ancestors().take_while(|it| it.bytes() == self.bytes());
        same.last().unwrap_or(self)
    }
}
