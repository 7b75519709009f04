//! The smaller [rewrites](super::rewrites), each for one message of `read_slang`.

use super::edits::{insert, replace};
use super::items::{Item, NAME};
use super::signals::{Signal, Signals, value_names};
use crate::verilog::preprocess::Edit;

/// A replication may be empty only within a concatenation. Elsewhere others take it for a 0.
pub fn padded_replications(root: Item) -> Vec<Edit> {
    let mut edits = Vec::new();
    let replications = root.all("multiple_concatenation");
    for replication in replications.chain(root.all("constant_multiple_concatenation")) {
        let parent = replication.outermost().parent();
        let is_a_part =
            parent.is_some_and(|it| it.is(&["concatenation", "constant_concatenation"]));
        if !is_a_part && let Some(count) = replication.children().nth(1) {
            let padding = format!("{{{{(({}\n) == 0){{1'b0}}}},", count.text());
            edits.push(insert(replication.start(), padding));
            edits.push(insert(replication.end(), "}".into()));
        }
    }
    edits
}

/// `read_slang` knows no variable of a package or a file. One that is `const` can be a parameter.
pub fn shared_constants(root: Item) -> Vec<Edit> {
    let scopes = [
        "module_declaration",
        "interface_declaration",
        "function_declaration",
        "task_declaration",
    ];
    let mut edits = Vec::new();
    for declaration in root.all("data_declaration") {
        if let Some(keyword) = declaration.child("const")
            && declaration.within(&scopes).is_none()
        {
            edits.push(replace(keyword, "localparam"));
            let others = ["var", "lifetime"].map(|kind| declaration.child(kind));
            edits.extend(others.into_iter().flatten().map(|it| replace(it, "")));
        }
    }
    edits
}

/// Nor does it know the variables of a static function of a package or a file, if it takes one for a value from an earlier call.
pub fn automatic_functions(root: Item) -> Vec<Edit> {
    let is_shared = |it: &Item| {
        it.within(&["module_declaration", "interface_declaration"])
            .is_none()
    };
    let functions = root.all("function_declaration").filter(is_shared);
    let keywords = functions
        .filter(|it| it.child("lifetime").is_none())
        .filter_map(|it| it.child("function"));
    keywords
        .map(|it| insert(it.end(), "automatic".into()))
        .collect()
}

/// Quartus lets the ports of a module use what its body imports. These edits repeat each import in the header.
pub fn early_imports(root: Item) -> Vec<Edit> {
    let Some(name) = root
        .first("module_ansi_header")
        .and_then(|it| it.child(NAME))
    else {
        return Vec::new();
    };
    let imports = root
        .all("package_import_declaration")
        .filter(|it| it.start() > name.end());
    imports
        .map(|it| insert(name.end(), format!(" {}", it.text())))
        .collect()
}

/// The standard wants a sized value of an enum's member to have just the enum's width. A sum need only fit.
pub fn unsized_members(root: Item) -> Vec<Edit> {
    let members = root.all("enum_name_declaration");
    let values = members.filter_map(|it| it.child("constant_expression"));
    let as_sum = |value: Item| {
        [
            insert(value.start(), "0 + (".into()),
            insert(value.end(), ")".into()),
        ]
    };
    values
        .filter(|it| it.text().starts_with(char::is_numeric))
        .flat_map(as_sum)
        .collect()
}

/// `read_slang` cannot pass a string. A routine of a package or a file that is given no signal can change none, so it need not be called.
pub fn without_messages(root: Item, signals: &Signals) -> Vec<Edit> {
    let bodies = root
        .all("task_body_declaration")
        .chain(root.all("function_body_declaration"));
    let own_routines = Vec::from_iter(bodies.filter_map(|it| Some(it.child(NAME)?.name())));
    let may_change_a_signal = |name: Item| {
        let is_at_the_start = name.within(&["initial_construct"]).is_some();
        // There, `bus.WIDTH` is a parameter.
        let is_of_an_interface =
            |it: &Signal| it.may_be_interface() && is_at_the_start && !is_callee(name);
        let is_printed = name
            .ancestors()
            .any(|it| it.text().starts_with("$sformatf"));
        let declarations = signals.named(name.name());
        own_routines.contains(&name.name())
            || !is_printed && !declarations.iter().all(is_of_an_interface)
    };
    let is_a_message = |call: &Item| {
        !call.text().starts_with('$')
            && call.has(&["string_literal"])
            && !value_names(*call).any(may_change_a_signal)
    };
    let blocks = root
        .all("initial_construct")
        .chain(root.all("always_construct"));
    let calls = blocks.flat_map(|block| block.all("subroutine_call_statement"));
    calls
        .filter(is_a_message)
        .map(|call| replace(call, ";"))
        .collect()
}

fn is_callee(name: Item) -> bool {
    let call = name.within(&["subroutine_call_statement"]);
    call.is_some_and(|call| call.start() == name.start())
}

/// Simulators take `return;` to give what the function's name holds.
pub fn returns_with_values(root: Item) -> Vec<Edit> {
    let with_value = |statement: Item| {
        let function = statement.within(&["function_body_declaration"])?;
        let is_void = function.leaves().next()?.text() == "void";
        let name = function.child(NAME)?.name();
        (statement.squeezed() == "return;" && !is_void)
            .then(|| replace(statement, &format!("return \\{name} ;")))
    };
    root.all("jump_statement").filter_map(with_value).collect()
}
