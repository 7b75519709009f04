//! `disable NAME;`, with which Verilog-2001 leaves a loop or a task. Yosys knows only `break` and `return`.

use std::collections::BTreeMap;

use super::edits::{insert, replace};
use super::items::{Item, NAME};
use crate::verilog::preprocess::Edit;

const LOOP: &str = "loop_statement";
const TASK: &str = "task_body_declaration";

pub fn edits(root: Item) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut blocks = BTreeMap::new();
    let mut loops = BTreeMap::new();
    for statement in root.all("disable_statement") {
        let Some(scope) = scope_of(statement) else {
            continue;
        };
        if scope.kind() == TASK {
            edits.push(replace(statement, "return;"));
        } else if !scope.has(&["break", "continue"]) {
            let flag = flag(scope);
            edits.push(replace(statement, &format!("begin {flag} = 1; break; end")));
            blocks.insert(scope.start(), scope);
            let between = statement.ancestors().take_while(|it| *it != scope);
            for outer in between.filter(|it| it.kind() == LOOP || is_disabled(*it)) {
                loops.insert((outer.start(), scope.start()), (outer, scope));
            }
        }
    }
    // Each loop on the way out passes the `break` on, and the block becomes a loop of one step, which takes it.
    let mut wrappers = Vec::new();
    for (inner, block) in loops.into_values() {
        let closing = format!("if ({}) break; end", flag(block));
        wrappers.push((inner, 0, "begin".to_owned(), closing));
    }
    for block in blocks.into_values() {
        let (flag, step) = (flag(block), format!("step${}", block.start()));
        let opening =
            format!("for (int {step} = 0; {step} < 1; {step}++) begin automatic bit {flag} = 0;");
        wrappers.push((block, 1, opening, "end".to_owned()));
    }
    wrappers.sort_by_key(|&(item, depth, ..)| (item.start(), depth));
    let closings = wrappers
        .iter()
        .rev()
        .map(|it| insert(it.0.end(), it.3.clone()));
    let openings = wrappers.iter().map(|it| insert(it.0.start(), it.2.clone()));
    // Where several meet, they apply in this order.
    closings.chain(openings).chain(edits).collect()
}

/// The block or task around a `disable` that it names.
fn scope_of(statement: Item) -> Option<Item> {
    let name = statement.first(NAME)?.name();
    let is_named = |scope: &Item| {
        scope.is(&["seq_block", TASK]) && scope.child(NAME).is_some_and(|it| it.name() == name)
    };
    statement.ancestors().find(is_named)
}

/// Whether it is a block that becomes a loop.
fn is_disabled(block: Item) -> bool {
    let mut statements = block.all("disable_statement");
    block.kind() == "seq_block" && statements.any(|it| scope_of(it) == Some(block))
}

fn flag(block: Item) -> String {
    format!("is_left${}", block.start())
}
