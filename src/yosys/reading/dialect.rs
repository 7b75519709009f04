//! What other tools accept and `read_slang` does not, each with a way to say the same to it.

use super::edits::{insert, replace};
use super::events::does_work;
use super::instances;
use super::items::Item;
use super::signals::{Reference, Signal, Signals, Step};
use crate::verilog::lexer;
use crate::verilog::preprocess::Edit;

pub fn edits(root: Item, signals: &Signals) -> Vec<Edit> {
    let mut edits = Vec::new();
    edits.extend(
        root.all("list_of_param_assignments")
            .filter_map(typed_array),
    );
    edits.extend(
        root.all("always_construct")
            .filter_map(reset_as_statement)
            .flatten(),
    );
    edits.extend(
        root.all("always_construct")
            .filter_map(checks_into_else)
            .flatten(),
    );
    edits.extend(root.all("attribute_instance").filter_map(without_ram_style));
    edits.extend(
        root.all("attribute_instance")
            .filter_map(|it| without_stray_attributes(root, it)),
    );
    edits.extend(root.all("data_declaration").filter_map(four_state_memory));
    edits.extend(as_plain_wires(root, signals));
    edits.extend(
        root.all("event_control")
            .filter_map(|it| without_arrays(it, signals)),
    );
    let assignments = root
        .all("nonblocking_assignment")
        .chain(root.all("operator_assignment"));
    edits.extend(assignments.filter_map(|it| cleared_array(it, signals)));
    edits.extend(
        root.heads()
            .filter_map(|head| first_interface(head, signals)),
    );
    edits
}

/// `@(a, words)`, as translators from VHDL write it. Any list without an edge is read as `@*` anyway.
fn without_arrays(list: Item, signals: &Signals) -> Option<Edit> {
    let is_an_array =
        |name: Item| signals.is_array(name.name()) && Reference::at(name).steps.is_empty();
    (!list.has(&["edge_identifier"]) && list.heads().any(is_an_array)).then(|| replace(list, "@*"))
}

/// An array parameter needs a type. Tools that need none take it for numbers.
fn typed_array(list: Item) -> Option<Edit> {
    let is_array = |it: Item| it.child("unpacked_dimension").is_some();
    if !list.children().all(|it| it.kind() == "," || is_array(it)) {
        return None;
    }
    let declaration = list.parent()?;
    // The grammar takes the type in `parameter word_t [1:0][1:0] TABLE` for a name, and stumbles over the real one.
    if declaration.has(&["ERROR"]) {
        return None;
    }
    let written = declaration.child("data_type_or_implicit");
    match written.or(declaration.child("data_type")) {
        None => Some(insert(list.start(), "int".into())),
        Some(written) => Some(insert(
            written.child("implicit_data_type")?.start(),
            "logic".into(),
        )),
    }
}

/// An asynchronous reset must be an `if`, and not `q <= reset ? 0 : d`.
fn reset_as_statement(block: Item) -> Option<Vec<Edit>> {
    let assignment = block.first("nonblocking_assignment")?;
    let is_alone = block.all(";").count() == 1 && !block.has(&["conditional_statement"]);
    if block.all("edge_identifier").count() != 2 || !is_alone {
        return None;
    }
    let target = assignment.child("variable_lvalue")?;
    let choice = assignment
        .child("expression")?
        .child("conditional_expression")?;
    let target_text = target.text();
    let before = Edit::replace(target.start()..choice.start(), "if (");
    Some(vec![
        before,
        replace(choice.child("?")?, &format!(") {target_text}\n<=")),
        replace(choice.child(":")?, &format!("; else {target_text}\n<=")),
    ])
}

/// The `if` of an asynchronous reset must be alone in its block. So assertions and messages beside it go into its `else`.
fn checks_into_else(block: Item) -> Option<Vec<Edit>> {
    let body = block.first("seq_block")?;
    let is_outermost = body.within(&["conditional_statement"]).is_none();
    let statements = body
        .children()
        .filter(|it| it.kind() == "statement_or_null");
    let (work, checks): (Vec<Item>, Vec<Item>) = statements.partition(|it| does_work(*it));
    let ([work], Some(last)) = (&work[..], checks.last()) else {
        return None;
    };
    let choice = work.first("conditional_statement")?;
    if block.all("edge_identifier").count() != 2 || !is_outermost || choice.end() != work.end() {
        return None;
    }
    let before = checks.iter().filter(|check| check.start() < work.start());
    let moved = String::from_iter(before.clone().map(|check| format!("{}\n", check.text())));
    let mut edits = Vec::from_iter(before.map(|&check| replace(check, "")));
    edits.push(insert(
        choice.child("else")?.end(),
        format!("begin {moved}"),
    ));
    edits.push(insert(work.end().max(last.end()), "end".into()));
    Some(edits)
}

/// A hint on how to build an array is refused if the array can be no memory, even if it asks for registers.
fn without_ram_style(attributes: Item) -> Option<Edit> {
    let kinds = [
        "ram_style",
        "rom_style",
        "ramstyle",
        "romstyle",
        "ram_block",
        "rom_block",
    ];
    let is_hint = |name: Item| kinds.iter().any(|kind| name.name().ends_with(kind));
    attributes
        .heads()
        .any(is_hint)
        .then(|| replace(attributes, ""))
}

/// `read_slang` writes out the zeros that a memory of `bit` starts with, however many. One of `logic` powers up as zero too.
fn four_state_memory(declaration: Item) -> Option<Edit> {
    let may_be_large = |dimension: Item| {
        let is_large =
            |token: Item| token.text() == "**" || token.text() == "<<" || token.text().len() > 3;
        dimension.heads().next().is_some() || dimension.leaves().any(is_large)
    };
    let is_memory = |variable: Item| {
        variable.child("=").is_none() && variable.all("unpacked_dimension").any(may_be_large)
    };
    let keyword = declaration
        .leaves()
        .next()
        .filter(|it| it.text() == "bit")?;
    let is_local = declaration
        .within(&["seq_block", "function_declaration", "task_declaration"])
        .is_some();
    (!is_local && declaration.all("variable_decl_assignment").all(is_memory))
        .then(|| replace(keyword, "logic"))
}

/// The standard allows none before `generate`.
fn without_stray_attributes(root: Item, attributes: Item) -> Option<Edit> {
    let rest = &root.text()[attributes.end() - root.start()..];
    let next = lexer::code(rest).next()?;
    (next.text == "generate").then(|| replace(attributes, ""))
}

/// `read_slang` fails on these kinds of net, so each becomes a plain wire with one more driver. A pulled net can then have
/// any value, the pulled one too. A port of such a kind may be given anything.
fn as_plain_wires(root: Item, signals: &Signals) -> Vec<Edit> {
    let kinds = [
        ("tri0", "'x"),
        ("tri1", "'x"),
        ("supply0", "'0"),
        ("supply1", "'1"),
    ];
    // `supply0` is also a strength.
    let is_net_type = |it: &Item| it.parent().is_some_and(|it| it.kind() == "net_type");
    let mut edits = Vec::new();
    for (kind, value) in kinds {
        let keywords = root.all(kind).filter(is_net_type);
        edits.extend(keywords.map(|keyword| replace(keyword, "wire")));
        for signal in signals.all().filter(|it| it.type_has(&[kind])) {
            if !is_given(signal, signals) && !signal.is_array() {
                edits.extend(instances::driver(root, signal, value));
            }
        }
    }
    edits
}

/// Whether it comes in through a port, in this or in its other declaration.
fn is_given(signal: &Signal, signals: &Signals) -> bool {
    let mut declarations = signals.named(signal.name.name()).iter();
    declarations.any(|it| it.type_has(&["input", "inout"]))
}

/// An array can be given only another array. Other tools take a 0 for all of its words.
fn cleared_array(assignment: Item, signals: &Signals) -> Option<Edit> {
    let name = assignment.child("variable_lvalue")?.as_name()?;
    let value = assignment.child("expression")?;
    let is_zero = matches!(value.text(), "0" | "'0" | "'b0" | "'d0" | "'h0");
    let is_array = signals.has(name) && signals.named(name).iter().all(Signal::is_array);
    (is_zero && is_array).then(|| replace(value, "'{default: '0}"))
}

/// All elements of an array of interfaces have the same parameters, so `buses.WIDTH` is that of the first.
fn first_interface(head: Item, signals: &Signals) -> Option<Edit> {
    let signal = signals.named(head.name()).first()?;
    let [dimension] = signal.dimensions[..] else {
        return None;
    };
    if !signal.may_be_interface() || !matches!(Reference::at(head).steps[..], [Step::Member(_)]) {
        return None;
    }
    let left = dimension
        .child("constant_range")
        .and_then(|it| it.children().next());
    Some(insert(
        head.end(),
        format!("[{}\n]", left.map_or("0", Item::text)),
    ))
}

/// Takes out each `$error` and `$fatal`, with which a module refuses its parameters.
pub fn without_checks(root: Item) -> Vec<Edit> {
    let remove = |call: Item| match call.within(&["statement_item"]) {
        Some(statement) => Some(replace(statement, "begin end")),
        None => Some(replace(call.parent()?, "initial begin end")),
    };
    let calls = root.all("$error").chain(root.all("$fatal"));
    calls.filter_map(remove).collect()
}
