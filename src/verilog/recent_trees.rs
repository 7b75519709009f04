//! The trees of recent long texts. After an edit, the parser takes over what the edit has not touched.
//!
//! Nothing is kept until [`enable`], as only an editor sends texts that are nearly the same.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tree_sitter::{InputEdit, Point, Tree};

use crate::base::text::difference;

const CAPACITY: usize = 8;
/// A shorter text is parsed in a few milliseconds.
const LEAST_BYTES: usize = 10_000;

type Trees = VecDeque<(String, Tree)>;

static RECENT: OnceLock<Mutex<Trees>> = OnceLock::new();

pub fn enable() {
    RECENT.get_or_init(Mutex::default);
}

pub(super) fn keep(text: &str, tree: &Tree) {
    if let Some(mut recent) = recent_for(text)
        && !tree.root_node().has_error()
    {
        recent.truncate(CAPACITY - 1);
        recent.push_front((text.to_owned(), tree.clone()));
    }
}

/// The tree of the most similar text, with the difference marked in it.
pub(super) fn adapted_to(text: &str) -> Option<Tree> {
    let recent = recent_for(text)?;
    let changes = recent
        .iter()
        .map(|(old, tree)| (difference(old, text).len(), old, tree));
    let (changed_bytes, old, tree) = changes.min_by_key(|&(bytes, ..)| bytes)?;
    if changed_bytes > text.len() / 2 {
        return None;
    }
    let mut tree = tree.clone();
    tree.edit(&edit_between(old, text));
    Some(tree)
}

fn edit_between(old: &str, new: &str) -> InputEdit {
    let changed = difference(old, new);
    let old_end = old.len() - (new.len() - changed.end);
    InputEdit {
        start_byte: changed.start,
        old_end_byte: old_end,
        new_end_byte: changed.end,
        start_position: end_of(&new[..changed.start]),
        old_end_position: end_of(&old[..old_end]),
        new_end_position: end_of(&new[..changed.end]),
    }
}

fn recent_for(text: &str) -> Option<MutexGuard<'static, Trees>> {
    let recent = RECENT.get().filter(|_| text.len() >= LEAST_BYTES)?;
    Some(recent.lock().unwrap_or_else(PoisonError::into_inner))
}

fn end_of(text: &str) -> Point {
    let line_start = text.rfind('\n').map_or(0, |at| at + 1);
    let rows = text.bytes().filter(|&byte| byte == b'\n').count();
    Point::new(rows, text.len() - line_start)
}

#[cfg(test)]
mod tests {
    use super::super::tree::{run_parser, visit};
    use super::*;

    fn nodes(tree: &Tree) -> Vec<(&'static str, std::ops::Range<usize>)> {
        let mut nodes = Vec::new();
        visit(tree.root_node(), |node| {
            nodes.push((node.kind(), node.byte_range()));
            true
        });
        nodes
    }

    #[test]
    fn a_tree_that_is_taken_over_equals_a_fresh_one() {
        let items = [
            "assign a = b ? c[1] : f(d);",
            "always @(posedge k) if (a) if (b) q <= 1; else q <= 0;",
            "always_comb case (s) A: x = \"größe\"; default: x = p::y; endcase",
            "child #(3) u (.a(a), .b);",
            "word_t w;",
        ];
        let mut rng = fastrand::Rng::with_seed(0);
        let mut body = vec![items[0]; 20];
        let text_of = |body: &[&str]| format!("module m;\n{}\nendmodule", body.join("\n"));
        let mut old = text_of(&body);
        let mut tree = run_parser(&old, None);
        for _ in 0..200 {
            let at = rng.usize(..body.len());
            match rng.u8(..3) {
                0 => body.insert(at, rng.choice(items).unwrap()),
                1 if body.len() > 1 => drop(body.remove(at)),
                _ => body[at] = rng.choice(items).unwrap(),
            }
            let new = text_of(&body);
            tree.edit(&edit_between(&old, &new));
            tree = run_parser(&new, Some(&tree));
            assert_eq!(nodes(&tree), nodes(&run_parser(&new, None)), "{new}");
            old = new;
        }
    }
}
