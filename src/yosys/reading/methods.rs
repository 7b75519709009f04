//! The functions and tasks of an interface, and the places where a module may call one.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::items::{Item, NAME};
use super::signals::{Reference, Signals, Step};

#[derive(Debug)]
pub struct Method {
    /// The whole declaration.
    pub bytes: Range<usize>,
    /// Each place where it names something of the interface, in the order of the text.
    pub mentions: Vec<(Range<usize>, Member)>,
    pub assigned: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Member {
    Signal(String),
    /// A parameter, or a member of an enum.
    Constant(String),
    Type(String),
    /// Another, or itself.
    Method(String),
}

/// `port.name` or `port[index].name`, which is a call if the interface has such a method.
#[derive(Debug)]
pub struct Selection {
    pub port: String,
    pub name: String,
    pub port_bytes: Range<usize>,
    pub name_bytes: Range<usize>,
    /// That of the port, if it is an array.
    pub dimension: Option<String>,
}

/// None unless the unit is an interface.
pub fn declared(root: Item, signals: &Signals) -> BTreeMap<String, Method> {
    if !root.has(&["endinterface"]) {
        return BTreeMap::new();
    }
    let routines = ROUTINES.into_iter().flat_map(|kind| root.all(kind));
    let routines: BTreeMap<&str, Item> =
        routines.filter_map(|it| Some((name_of(it)?, it))).collect();
    let constants = outermost_names(root, ["param_assignment", "enum_name_declaration"]);
    let types = outermost_names(root, ["type_assignment", "type_declaration"]);
    let member = |name: &str| {
        if routines.contains_key(name) {
            Some(Member::Method(name.to_owned()))
        } else if constants.contains(name) {
            Some(Member::Constant(name.to_owned()))
        } else if types.contains(name) {
            Some(Member::Type(name.to_owned()))
        } else {
            let is_outermost = signals.named(name).iter().any(|it| it.is_outermost());
            is_outermost.then(|| Member::Signal(name.to_owned()))
        }
    };
    let with_name = |(&name, &routine): (&&str, &Item)| (name.to_owned(), method(routine, &member));
    routines.iter().map(with_name).collect()
}

const ROUTINES: [&str; 2] = ["function_declaration", "task_declaration"];

fn outermost_names<'a>(root: Item<'a>, kinds: [&str; 2]) -> BTreeSet<&'a str> {
    let declarations = kinds.into_iter().flat_map(|kind| root.all(kind));
    let outermost = declarations.filter(|it| it.within(&ROUTINES).is_none());
    outermost
        .filter_map(|it| Some(it.child(NAME)?.name()))
        .collect()
}

/// The `import` statements that its methods may rely on.
pub fn imports(root: Item) -> String {
    let statements = root.all("package_import_declaration");
    let outermost = statements.filter(|it| it.within(&ROUTINES).is_none());
    outermost.map(Item::on_one_line).collect()
}

fn name_of(routine: Item<'_>) -> Option<&str> {
    let mut bodies = routine
        .children()
        .filter(|it| it.kind().ends_with("body_declaration"));
    Some(bodies.next()?.child(NAME)?.name())
}

fn method(routine: Item, member: &dyn Fn(&str) -> Option<Member>) -> Method {
    let own = own_names(routine);
    let mut method = Method {
        bytes: routine.bytes(),
        mentions: Vec::new(),
        assigned: BTreeSet::new(),
    };
    for head in routine.heads().filter(|it| !own.contains(it.name())) {
        let Some(member) = member(head.name()) else {
            continue;
        };
        if Reference::at(head).whole.is(&["variable_lvalue"]) {
            method.assigned.insert(head.name().to_owned());
        }
        method.mentions.push((head.bytes(), member));
    }
    method
}

/// Its arguments and variables, which hide the interface's.
fn own_names(routine: Item<'_>) -> BTreeSet<&str> {
    let kinds = [
        "tf_port_item",
        "list_of_tf_variable_identifiers",
        "variable_decl_assignment",
        "for_variable_declaration",
        "param_assignment",
    ];
    let declarations = kinds.into_iter().flat_map(|kind| routine.all(kind));
    let parts = declarations.flat_map(Item::children);
    parts
        .filter(|it| it.kind() == NAME)
        .map(Item::name)
        .collect()
}

pub fn selections(root: Item, signals: &Signals) -> Vec<Selection> {
    let selection = |head: Item| {
        let port = signals.named(head.name()).first()?;
        if !port.may_be_interface() {
            return None;
        }
        let reference = Reference::at(head);
        let (after, dimension) = match (&reference.steps[..], &port.dimensions[..]) {
            ([Step::Member(_), ..], []) => (head.end(), None),
            ([Step::Index(index), Step::Member(_), ..], [dimension]) => {
                (index.end(), Some(dimension.on_one_line()))
            }
            _ => return None,
        };
        let name = reference.whole.all(NAME).find(|it| it.start() >= after)?;
        Some(Selection {
            port: head.name().to_owned(),
            name: name.name().to_owned(),
            port_bytes: head.bytes(),
            name_bytes: name.bytes(),
            dimension,
        })
    };
    root.heads().filter_map(selection).collect()
}
