//! Constructs that `read_verilog` accepts, but turns into another circuit than a simulator runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::edits::insert;
use super::instances;
use super::items::{Item, NAME};
use super::signals::{Reference, Signal, Signals, Step, is_a_type_query, loop_counters};
use crate::verilog::preprocess::Edit;

#[derive(Debug)]
pub struct Misreading {
    pub bytes: Range<usize>,
    /// The construct, with its article.
    pub what: &'static str,
    /// The array, if the construct is only misread when Yosys makes registers of that.
    pub unless_memory: Option<String>,
}

/// A port connection whose value depends on how wide the port is. `read_verilog` works it out at
/// its own width, and only then extends it.
#[derive(Debug)]
pub struct WidthSensitive {
    pub bytes: Range<usize>,
    pub instance: String,
    /// `None` for a connection by position.
    pub port: Option<String>,
}

pub fn all(root: Item, signals: &Signals) -> Vec<Misreading> {
    let mut found = Vec::new();
    let is_negative = |bound: Item| bound.text().starts_with('-');
    for signal in signals.all() {
        let mut ranges = signal
            .dimensions
            .iter()
            .filter_map(|it| it.child("constant_range"));
        if let Some(range) = ranges.find(|range| range.children().any(is_negative)) {
            found.push(Misreading {
                bytes: range.bytes(),
                what: "an array of registers with a negative index",
                unless_memory: Some(signal.name.name().to_owned()),
            });
        }
    }
    // Elaboration makes a constant of the counter of a loop.
    let counters = loop_counters(root);
    let varies = |name: &str| signals.has(name) && !counters.contains(name);
    found.extend(
        root.heads()
            .filter_map(|head| in_reference(&Reference::at(head), signals, &varies)),
    );
    found.extend(sizes_in_instances(root));
    found
}

/// It takes `$bits(u.count)` for 1, and gives no warning.
fn sizes_in_instances(root: Item) -> Vec<Misreading> {
    let names = root.all("name_of_instance").filter_map(|it| it.child(NAME));
    let instances: BTreeSet<&str> = names.map(Item::name).collect();
    let calls = root.all("system_tf_call").filter(|&it| is_a_type_query(it));
    let references = calls.flat_map(Item::heads).map(Reference::at);
    references
        .filter(|it| instances.contains(it.name) && !it.members().is_empty())
        .map(|it| Misreading {
            bytes: it.whole.bytes(),
            what: "the size of a signal in an instance",
            unless_memory: None,
        })
        .collect()
}

fn in_reference(
    reference: &Reference,
    signals: &Signals,
    varies: &dyn Fn(&str) -> bool,
) -> Option<Misreading> {
    let signal = signals.named(reference.name).first()?;
    let is_signed_signal = |name: &str| varies(name) && signals.is_signed(name);
    let is_bare_cast = |index: Item| {
        index.text().starts_with("$signed")
            && !index.has(&["concatenation"])
            && index.heads().any(|it| varies(it.name()))
    };
    let mut unless_memory = None;
    let what = match reference.steps[..] {
        [Step::Index(_), .., Step::Member(_)] | [Step::Index(_), Step::Member(_), ..]
            if !signal.may_be_interface() =>
        {
            "a field of an element of an array"
        }
        [Step::Index(index), ..]
            if signal.is_array()
                && (index.as_name().is_some_and(is_signed_signal) || is_bare_cast(index)) =>
        {
            unless_memory = Some(reference.name.to_owned());
            "a signed index into an array of registers"
        }
        [.., Step::Range(range)] if reference.whole.kind() == "variable_lvalue" => {
            let is_dynamic = range.heads().any(|it| varies(it.name()));
            let value = reference.whole.parent()?.child("expression")?;
            if signal.is_array() && is_ascending(signal) {
                "a write to part of a word whose bits are numbered upwards"
            } else if (signal.is_array() || is_dynamic) && is_signed(value, signals, varies) {
                "a signed value that is written to part of a word"
            } else if signal.is_array() && is_width_sensitive(value) && !is_integer(value) {
                "arithmetic that is written to part of a word"
            } else {
                return None;
            }
        }
        _ => return None,
    };
    let bytes = reference.whole.bytes();
    Some(Misreading {
        bytes,
        what,
        unless_memory,
    })
}

/// Within a branch, a current `read_verilog` lets `if (a) q <= 1; q <= 0;` give 1. It keeps the
/// order if the later statement is a choice too.
pub fn ordered_assignments(root: Item) -> Vec<Edit> {
    let choices = ["conditional_statement", "case_statement"];
    let mut edits = Vec::new();
    for block in root.all("always_construct") {
        let mut by_target: BTreeMap<&str, Vec<Item>> = BTreeMap::new();
        let mut overriding = BTreeSet::new();
        for assignment in block.all("nonblocking_assignment") {
            let targets = assignment
                .all("variable_lvalue")
                .filter_map(|it| it.heads().next());
            for target in targets {
                by_target.entry(target.name()).or_default().push(assignment);
            }
        }
        for assignments in by_target.values() {
            for &assignment in assignments {
                let Some(choice) = assignment.within(&choices) else {
                    continue;
                };
                let branch = choice
                    .children()
                    .find(|it| it.contains(assignment))
                    .unwrap_or(choice);
                // In a loop, what stands later can run earlier.
                let is_looped = assignment
                    .within(&["loop_statement"])
                    .is_some_and(|it| branch.contains(it));
                let is_overridden = |other: &Item| {
                    branch.contains(*other)
                        && (is_looped || other.start() < assignment.start())
                        && other.within(&choices) != Some(choice)
                };
                if assignments.iter().any(is_overridden)
                    && let Some(statement) = assignment.parent()
                {
                    overriding.insert((statement.start(), statement.end()));
                }
            }
        }
        for (start, end) in overriding {
            edits.push(insert(start, "begin if (1)".into()));
            edits.push(insert(end, "end".into()));
        }
    }
    edits
}

fn is_ascending(signal: &Signal) -> bool {
    let packed = signal.declaration.first("packed_dimension");
    let Some(range) = packed.and_then(|it| it.child("constant_range")) else {
        return false;
    };
    let number = |bound: Option<Item>| bound?.squeezed().parse::<u64>().ok();
    match (
        number(range.children().next()),
        number(range.children().last()),
    ) {
        (Some(left), Some(right)) => left < right,
        (left, _) => left.is_some_and(|left| left <= 1),
    }
}

/// An expression is signed if all its operands are.
fn is_signed(value: Item, signals: &Signals, varies: &dyn Fn(&str) -> bool) -> bool {
    if value.text().starts_with("$signed") {
        return true;
    }
    // An `integer` is too wide to need its sign extended.
    let is_int = |name| {
        signals
            .named(name)
            .iter()
            .any(|it| it.type_has(&["integer", "int"]))
    };
    let mut operands = value.heads().filter(|it| varies(it.name())).peekable();
    operands.peek().is_some()
        && operands.all(|it| signals.is_signed(it.name()) && !is_int(it.name()))
        && !value.has(&["select", "concatenation"])
}

/// Whether an expression has another value when it is worked out with more bits.
fn is_width_sensitive(value: Item) -> bool {
    let mut operators = value
        .leaves()
        .filter(|it| matches!(it.text(), "+" | "-" | "*" | "<<" | "<<<" | "~"));
    operators.any(|it| is_operand_of(it, value))
}

/// Whether a number with no size gives an expression 32 bits.
fn is_integer(value: Item) -> bool {
    let mut numbers = value
        .all("decimal_number")
        .filter(|it| !it.text().contains('\''));
    numbers.any(|it| is_operand_of(it, value)) && !value.has(&["<<", "<<<"])
}

/// What is within braces or brackets has a width of its own.
fn is_operand_of(part: Item, value: Item) -> bool {
    let enclosing = part.within(&["select", "concatenation"]);
    enclosing.is_none_or(|it| !value.contains(it))
}

pub fn width_sensitive(root: Item) -> Vec<WidthSensitive> {
    let mut found = Vec::new();
    for instance in instances::statements(root).flat_map(|it| it.all("hierarchical_instance")) {
        let named = instance.all("named_port_connection");
        for connection in named.chain(instance.all("ordered_port_connection")) {
            if is_width_sensitive(connection)
                && let Some(name) = instance.first(NAME)
            {
                found.push(WidthSensitive {
                    bytes: connection.bytes(),
                    instance: name.name().to_owned(),
                    port: connection.child(NAME).map(|port| port.name().to_owned()),
                });
            }
        }
    }
    found
}
