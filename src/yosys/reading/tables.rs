//! Keeps `read_slang` from taking exponential time on a decoder or a table.
//!
//! To find latches, it lists the values that the rows of a `case` leave over, as cubes that overlap. It does not if
//! all variables of the block are assigned by then. So such a block starts with `x = x` for each, which changes no value.
//! A real latch in it then holds any value.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edits::insert;
use super::events::holding_statement;
use super::items::{Item, NAME};
use super::signals::{Reference, Signal, Signals, loop_counters};
use crate::verilog::preprocess::Edit;
use crate::yosys::cube::Cube;

/// So many take it a few milliseconds.
const MOST_CUBES: usize = 2_000;
/// Of those that differ in a bit which all labels share, such as a leading zero. They are never split again.
const MOST_IDLE_CUBES: usize = 10_000;
/// A `case` whose labels cannot be read here is taken for costly from this many on.
const MANY_LABELS: usize = 16;

const ROUTINES: [&str; 2] = ["function_body_declaration", "task_body_declaration"];

type Defaults<'a> = FxHashMap<&'a str, Item<'a>>;

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let defaults: Defaults = root
        .all("param_assignment")
        .filter_map(default_of)
        .collect();
    let is_stored = |case: &Item| case.within(&["always_construct"]).is_some_and(stores);
    let cases = root.all("case_statement").filter(|case| !is_stored(case));
    let tables: Vec<Item> = cases.filter(|&case| is_costly(case, &defaults)).collect();
    if tables.is_empty() {
        return Vec::new();
    }
    let routines: BTreeSet<&str> = tables.iter().copied().filter_map(routine_around).collect();
    let local = tables
        .iter()
        .filter_map(|&table| hold_local_variables(table, signals));
    let mut edits: Vec<Edit> = local.flatten().collect();
    for block in root.all("always_construct").filter(|&block| !stores(block)) {
        let calls = block.heads().filter(|name| routines.contains(name.name()));
        let own = tables
            .iter()
            .copied()
            .filter(|&table| block.contains(table));
        if let Some(first) = calls.chain(own).map(Item::start).min() {
            edits.extend(hold_signals(block, first, signals).into_iter().flatten());
        }
    }
    edits
}

fn stores(block: Item) -> bool {
    block.has(&["edge_identifier", "always_latch"])
}

fn default_of(parameter: Item<'_>) -> Option<(&str, Item<'_>)> {
    Some((
        parameter.child(NAME)?.name(),
        parameter.child("constant_param_expression")?,
    ))
}

fn routine_around(statement: Item<'_>) -> Option<&str> {
    let body = statement.within(&ROUTINES)?;
    Some(body.child(NAME)?.name())
}

/// At the start of a block, for what is declared outside it.
fn hold_signals(block: Item, table: usize, signals: &Signals) -> Option<[Edit; 2]> {
    let is_outside = |name: &str| {
        signals.has(name)
            && signals
                .named(name)
                .iter()
                .all(|it| !block.contains(it.name))
    };
    let statements = holds(block, table, signals, &is_outside);
    let waits = block.first("event_control");
    let start = waits.or(block.child("always_keyword"))?.end();
    prefixed(start..block.end(), statements)
}

/// Just before a table, for the variables of the blocks and the routine around it.
fn hold_local_variables(table: Item, signals: &Signals) -> Option<[Edit; 2]> {
    let scope = table
        .within(&ROUTINES)
        .or(table.within(&["always_construct"]))?;
    let is_in_reach = |signal: &Signal| {
        let around = signal.name.within(&["seq_block"]).unwrap_or(scope);
        scope.contains(signal.name) && around.contains(table)
    };
    let is_local = |name: &str| {
        routine_around(table) == Some(name) || signals.named(name).iter().any(is_in_reach)
    };
    prefixed(
        table.bytes(),
        holds(scope, table.start(), signals, &is_local),
    )
}

/// For each variable that `scope` assigns, but not as a whole before the position `table`.
fn holds(scope: Item, table: usize, signals: &Signals, is_wanted: &dyn Fn(&str) -> bool) -> String {
    let references = scope.heads().map(Reference::at);
    let targets: Vec<Reference> = references
        .filter(|it| it.whole.kind() == "variable_lvalue" && is_wanted(it.name))
        .collect();
    let is_preset = |target: &&Reference| {
        let choice =
            target
                .whole
                .within(&["conditional_statement", "case_statement", "loop_statement"]);
        let statement = target.whole.within(&["statement_item"]);
        target.steps.is_empty() && choice.is_none() && statement.is_some_and(|it| it.end() <= table)
    };
    let preset: BTreeSet<&str> = targets.iter().filter(is_preset).map(|it| it.name).collect();
    let varies = |name: Item| signals.has(name.name());
    let counters = loop_counters(scope);
    // The elements that a loop leaves out may be another block's.
    let is_in_loop = |target: &&Reference| {
        target
            .whole
            .heads()
            .skip(1)
            .any(|name| counters.contains(name.name()))
    };
    let open = targets
        .iter()
        .filter(|target| !preset.contains(target.name) && !is_in_loop(target));
    let statements: BTreeSet<String> = open
        .map(|target| holding_statement(target, &varies))
        .collect();
    String::from_iter(statements)
}

fn prefixed(statement: Range<usize>, prefix: String) -> Option<[Edit; 2]> {
    if prefix.is_empty() {
        return None;
    }
    Some([
        insert(statement.start, format!("begin {prefix}")),
        insert(statement.end, "end".into()),
    ])
}

fn is_costly(case: Item, defaults: &Defaults) -> bool {
    let rows = case.children().filter(|row| row.kind() == "case_item");
    let labels = rows.flat_map(|row| {
        row.children()
            .filter(|it| it.kind() == "case_item_expression")
    });
    let literal = |label: Item| {
        let default = label.as_name().and_then(|name| defaults.get(name));
        default.unwrap_or(&label).squeezed()
    };
    let literals: Vec<String> = labels.map(literal).collect();
    let size = |literal: &String| literal.split_once('\'')?.0.parse::<u32>().ok();
    let width = literals.iter().filter_map(size).max().unwrap_or(0);
    let cubes: Option<Vec<Cube>> = literals.iter().map(|it| cube_of(it)).collect();
    match cubes {
        Some(cubes) => leaves_many_cubes(&cubes, width),
        None => literals.len() >= MANY_LABELS,
    }
}

/// Follows the count in Yosys: each label splits every cube that it meets, once for each bit that it fixes anew.
fn leaves_many_cubes(labels: &[Cube], width: u32) -> bool {
    let ones = labels.iter().fold(0, |bits, label| bits | label.ones);
    let zeros = labels
        .iter()
        .fold(0, |bits, label| bits | label.fixed & !label.ones);
    let shared_bits = width.saturating_sub((ones & zeros).count_ones()) as usize;
    let mut left = FxHashSet::from_iter([Cube::default()]);
    let mut idle = 0;
    for &label in labels {
        let met: Vec<Cube> = left.extract_if(|cube| cube.meets(label)).collect();
        idle += met.len() * shared_bits;
        for cube in met {
            let open = label.fixed & !cube.fixed & ones & zeros;
            let bits = (0..u128::BITS).map(|position| 1 << position);
            left.extend(bits.filter(|bit| open & bit != 0).map(|bit| Cube {
                fixed: cube.fixed | bit,
                ones: cube.ones | bit & !label.ones,
            }));
        }
        if left.len() > MOST_CUBES || idle > MOST_IDLE_CUBES {
            return true;
        }
    }
    false
}

/// Of a number as it is written.
fn cube_of(literal: &str) -> Option<Cube> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let based = literal
        .split_once('\'')
        .map(|(_, based)| based.trim_start_matches('s'));
    let (base, digits) = based.map_or(Some(("d", &*literal)), |based| based.split_at_checked(1))?;
    let mut cube = Cube {
        fixed: u128::MAX,
        ones: 0,
    };
    let width = match base {
        "b" => 1,
        "o" => 3,
        "h" => 4,
        _ => {
            return Some(Cube {
                ones: digits.parse().ok()?,
                ..cube
            });
        }
    };
    for digit in digits.chars() {
        cube.fixed <<= width;
        cube.ones <<= width;
        if !"xz?".contains(digit) {
            cube.fixed |= (1 << width) - 1;
            cube.ones |= u128::from(digit.to_digit(1 << width)?);
        }
    }
    Some(cube)
}
