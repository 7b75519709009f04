//! Tells a module that is written for a simulator from a design.

use super::facts::Facts;
use super::parsed::{Parsed, ancestry};
use super::simulation::{SYSTEM_CALLS, is_output_task};
use crate::verilog::tree::{self, Node};

/// Why a module is no design, if it is not.
pub fn sign_of(parsed: &Parsed, facts: &Facts) -> Option<String> {
    if facts.is_portless {
        return Some("it has no ports".into());
    }
    let drives = !facts.typed_ports.is_empty()
        || parsed
            .first(&["output", "inout", "assert", "cover"])
            .is_some();
    let prints = parsed
        .all(SYSTEM_CALLS)
        .any(|call| is_output_task(parsed, call));
    if prints && !drives && !parsed.has_error() {
        return Some("it only prints".into());
    }
    if checks_timing(parsed) {
        return Some(
            "it is a timing model, which has timing checks and measures `$time` or waits".into(),
        );
    }
    if parsed
        .all(SYSTEM_CALLS)
        .any(|call| always_reads_a_file(parsed, call))
    {
        return Some("it reads its data from an open file".into());
    }
    let kinds = [
        "initial_construct",
        "always_construct",
        "procedural_timing_control_statement",
        "forever",
        "fork",
        "wait",
        "force",
    ];
    // A missing `end` can make anything look like a part of an `initial` block.
    let mut sound = parsed.all(&kinds).filter(|node| !node.has_error());
    sound.find_map(|node| sign_in(parsed, node))
}

/// As a vendor's model of a memory chip does. A cell of a library has only the checks, and a design's trace only the time.
fn checks_timing(parsed: &Parsed) -> bool {
    let measures = |call: Node| {
        ["$time", "$realtime"].contains(&parsed.text_of(call))
            && parsed.text[call.end_byte()..].trim_start().starts_with('-')
    };
    // The grammar cannot read every check.
    let has_checks = |block: Node| {
        let text = parsed.text_of(block);
        ["$setup", "$hold", "$width"]
            .iter()
            .any(|check| text.contains(check))
    };
    let delays = |statement: Node| tree::child(statement, "delay_control").is_some();
    let mut timed = parsed.all(&["procedural_timing_control_statement"]);
    parsed.all(&["specify_block"]).any(has_checks)
        && (parsed.all(SYSTEM_CALLS).any(measures) || timed.any(delays))
}

/// A memory of a design may do so too, but only if a parameter names a file.
fn always_reads_a_file(parsed: &Parsed, call: Node) -> bool {
    let text = parsed.text_of(call);
    let is_choice =
        |outer: Node| outer.kind().starts_with("conditional_") || outer.kind() == "case_statement";
    ["$fscanf", "$fread", "$fget"]
        .iter()
        .any(|task| text.starts_with(task))
        && !ancestry(call).any(is_choice)
}

fn sign_in(parsed: &Parsed, node: Node) -> Option<String> {
    let makes_clock = || {
        node.child(1)
            .is_some_and(|body| parsed.text_of(body).starts_with('#'))
    };
    let sign = match node.kind() {
        "initial_construct" if parsed.has(node, &["event_control"]) => {
            "it waits for events in an `initial` block"
        }
        "always_construct" if makes_clock() => "it makes a clock with `always #`",
        "procedural_timing_control_statement" if only_waits(parsed, node) => {
            "it waits for an event within a block"
        }
        "procedural_timing_control_statement" if is_in_while_loop(node) => {
            "it lets time pass in a `while` loop"
        }
        keyword if !node.is_named() => return Some(format!("it uses `{keyword}`")),
        _ => return None,
    };
    Some(sign.to_owned())
}

/// Without its delays, such a loop would never end.
fn is_in_while_loop(statement: Node) -> bool {
    ancestry(statement)
        .any(|outer| outer.kind() == "loop_statement" && tree::child(outer, "while").is_some())
}

/// `@(event);`, unless that is an empty `always`.
fn only_waits(parsed: &Parsed, statement: Node) -> bool {
    let is_whole_block = || {
        parsed.text[..statement.start_byte()]
            .trim_end()
            .ends_with("always")
    };
    tree::child(statement, "event_control").is_some()
        && has_no_body(parsed, statement)
        && !is_whole_block()
}

fn has_no_body(parsed: &Parsed, statement: Node) -> bool {
    tree::child(statement, "statement_or_null").is_some_and(|body| parsed.text_of(body) == ";")
}
