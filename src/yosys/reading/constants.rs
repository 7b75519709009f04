//! The parameters and enum members of a unit.

use std::collections::BTreeMap;

use super::items::{Item, NAME};

/// Constants that are of interest together: one parameter, or all members of an enum.
#[derive(Debug)]
pub struct Constants {
    pub names: Vec<String>,
    /// The name of the enum.
    pub type_name: Option<String>,
    /// Whether it is an array of a named type, such as a table of all configurations.
    pub is_table: bool,
}

/// By scope: the position of a generate block's `end`, or `None` for the unit itself.
pub fn by_scope(root: Item) -> BTreeMap<Option<usize>, Vec<Constants>> {
    let mut found: BTreeMap<_, Vec<Constants>> = BTreeMap::new();
    let mut add = |item: Item, constants: Constants| {
        if let Some(scope) = scope_of(item) {
            found.entry(scope).or_default().push(constants);
        }
    };
    for parameter in root.all("param_assignment") {
        let names = parameter.child(NAME).map(|name| name.name().to_owned());
        let constants = Constants {
            names: Vec::from_iter(names),
            type_name: None,
            is_table: is_table(parameter),
        };
        add(parameter, constants);
    }
    for data_type in root.all("enum").filter_map(Item::parent) {
        // `A[2]` declares `A0` and `A1`, and no `A`.
        let names = data_type
            .all("enum_name_declaration")
            .filter(|member| member.child("[").is_none())
            .filter_map(|member| Some(member.child(NAME)?.name().to_owned()));
        let type_name = data_type.parent().and_then(|typedef| typedef.child(NAME));
        let constants = Constants {
            names: names.collect(),
            type_name: type_name.map(|name| name.name().to_owned()),
            is_table: false,
        };
        add(data_type, constants);
    }
    found
}

pub fn may_be_real(root: Item) -> bool {
    let declared = root.all("param_assignment");
    let declarations = declared.filter_map(|it| it.parent()?.parent());
    let mut places = declarations.chain(root.all("parameter_value_assignment"));
    places.any(|it| it.has(&["real_number", "non_integer_type", "time_literal"]))
}

fn is_table(parameter: Item) -> bool {
    let declaration = parameter.parent().and_then(Item::parent);
    let Some(data_type) = declaration.and_then(|it| it.child("data_type_or_implicit")) else {
        return false;
    };
    let is_named = data_type
        .first(NAME)
        .is_some_and(|it| it.start() == data_type.start());
    is_named
        && (data_type.has(&["packed_dimension"]) || parameter.child("unpacked_dimension").is_some())
}

/// `None` for a scope in which no instance can stand.
fn scope_of(item: Item) -> Option<Option<usize>> {
    let scopes = [
        "generate_block",
        "seq_block",
        "function_declaration",
        "task_declaration",
        "class_declaration",
        "ERROR",
    ];
    match item.within(&scopes) {
        None => Some(None),
        Some(block) if block.kind() == "generate_block" => Some(Some(block.child("end")?.start())),
        Some(_) => None,
    }
}
