//! The list of events of each block, and how it fits the body.

use std::collections::BTreeSet;
use std::ops::Range;

use super::items::Item;
use super::signals::{Reference, Signals, loop_counters};

/// A combinational block that reads a signal but does not wait for it. A simulator keeps an old
/// value there, and synthesis does not.
#[derive(Debug)]
pub struct IncompleteList {
    pub bytes: Range<usize>,
    pub missing: String,
}

pub fn incomplete_lists(root: Item, signals: &Signals) -> Vec<IncompleteList> {
    let incomplete = |block: Item| {
        let list = block.first("event_control")?;
        if !list.has(&["event_expression"]) || list.has(&["edge_identifier"]) {
            return None;
        }
        let targets = block
            .all("variable_lvalue")
            .filter_map(|it| it.heads().next());
        let covered: BTreeSet<&str> = list.heads().chain(targets).map(Item::name).collect();
        let is_missing = |name: &&str| {
            let mut declared = signals.named(name).iter();
            !covered.contains(name) && declared.any(|it| !block.contains(it.name))
        };
        Some(IncompleteList {
            bytes: list.bytes(),
            missing: block.heads().map(Item::name).find(is_missing)?.to_owned(),
        })
    };
    root.all("always_construct")
        .filter_map(incomplete)
        .collect()
}

/// A block that waits for one edge of a reset and tests for the opposite level.
#[derive(Debug)]
pub struct EdgeMismatch {
    /// Of the test.
    pub bytes: Range<usize>,
    pub reset: String,
    /// Whether the test is for high, and so the edge is the falling one.
    pub tests_high: bool,
}

pub fn first_mismatch(root: Item) -> Option<EdgeMismatch> {
    root.all("always_construct").find_map(mismatch)
}

/// With N edges, the first N - 1 tests are those of the resets.
fn mismatch(block: Item) -> Option<EdgeMismatch> {
    let edges: Vec<Item> = block.all("edge_identifier").collect();
    let choices = block.all("cond_predicate");
    let outermost = first_choice(block)?;
    let is_in_chain = |test: &Item| {
        let choice = test.parent();
        choice.is_some_and(|it| it.kind() == "conditional_statement" && it.end() == outermost.end())
    };
    for test in choices
        .filter(is_in_chain)
        .take(edges.len().saturating_sub(1))
    {
        let reset = test.heads().next()?.name();
        let tests_high = level(&test.squeezed(), reset)?;
        let is_opposite = |edge: &Item| {
            let signal = edge.next_sibling().and_then(Item::as_name);
            signal == Some(reset) && (edge.text() == "negedge") == tests_high
        };
        if edges.iter().any(is_opposite) {
            return Some(EdgeMismatch {
                bytes: test.bytes(),
                reset: reset.to_owned(),
                tests_high,
            });
        }
    }
    None
}

/// Whether a statement can change a variable, unlike an assertion or a message.
pub fn does_work(statement: Item) -> bool {
    statement.has(&["variable_lvalue", "tf_call"])
}

/// The `if` that tests the reset, in a block that has one.
pub fn first_choice(block: Item) -> Option<Item> {
    block.all("conditional_statement").find(|&it| does_work(it))
}

/// The level of `signal` at which a test holds, if the test is as simple as that.
pub fn level(test: &str, signal: &str) -> Option<bool> {
    match test.split_once(signal)? {
        ("", "" | "==1" | "==1'b1" | "!=0" | "!=1'b0") => Some(true),
        ("!" | "~", "") | ("", "==0" | "==1'b0" | "!=1" | "!=1'b1") => Some(false),
        _ => None,
    }
}

/// A block with an asynchronous reset.
#[derive(Debug)]
pub struct ResetBlock {
    /// All that follows the `else` of the reset.
    pub otherwise: Range<usize>,
    /// Each variable that the reset assigns, with a statement that makes it keep its value.
    pub holds: BTreeSet<(String, String)>,
}

pub fn reset_blocks(root: Item, signals: &Signals) -> Vec<ResetBlock> {
    let blocks = root.all("always_construct");
    let with_reset = blocks.filter(|block| block.all("edge_identifier").count() == 2);
    with_reset
        .filter_map(|block| reset_block(block, signals))
        .collect()
}

fn reset_block(block: Item, signals: &Signals) -> Option<ResetBlock> {
    let choice = first_choice(block)?;
    let branch = choice.child("statement_or_null")?;
    let counters = loop_counters(branch);
    let varies = |name: Item| signals.has(name.name()) || counters.contains(name.name());
    let mut holds = BTreeSet::new();
    for target in branch.heads().map(Reference::at) {
        if target.whole.kind() != "variable_lvalue" || counters.contains(target.name) {
            continue;
        }
        holds.insert((target.name.to_owned(), holding_statement(&target, &varies)));
    }
    Some(ResetBlock {
        otherwise: choice.child("else")?.end()..choice.end(),
        holds,
    })
}

/// A statement that makes the target of an assignment keep its value, up to its first select that `varies`.
pub fn holding_statement(target: &Reference, varies: &dyn Fn(Item) -> bool) -> String {
    let mut brackets = target.whole.all("[");
    let open = brackets.find(|it| it.next_sibling().is_some_and(|it| it.heads().any(varies)));
    let length = open.map_or(target.whole.end(), Item::start) - target.whole.start();
    let part = &target.whole.text()[..length];
    let is_blocking = target.whole.within(&["nonblocking_assignment"]).is_none();
    let operator = if is_blocking { "=" } else { "<=" };
    format!("{part}\n{operator} {part}\n;")
}
