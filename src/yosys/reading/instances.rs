//! The instances of a unit, and what they are connected to.

use std::collections::BTreeSet;
use std::ops::Range;

use super::edits::{insert, replace};
use super::items::{Item, NAME};
use super::signals::{Reference, Signal, Signals, Step};
use crate::verilog::preprocess::Edit;

/// One statement, which may make several instances of a module.
#[derive(Debug)]
pub struct Instantiation {
    pub module: String,
    /// Without the `;`.
    pub bytes: Range<usize>,
    /// The parameters that it sets by name, each with the place of that name.
    pub parameters: Vec<(String, Range<usize>)>,
    pub instances: Vec<Instance>,
}

#[derive(Debug)]
pub struct Instance {
    pub name: String,
    /// Those that mention a name. A `.*` is spelt out as every signal that it could stand for.
    pub connections: Vec<Connection>,
}

#[derive(Debug)]
pub struct Connection {
    /// A name, or `port$N` for the Nth port.
    pub port: String,
    pub value: String,
    /// Every name that the value mentions.
    pub names: BTreeSet<String>,
    /// The members after its first name.
    pub members: Vec<String>,
    /// Whether the value has a type of its own. A pattern or a stream takes that of the port.
    pub has_type: bool,
    /// For each array of which it may drive an element: the name, and the end of the declaration.
    pub arrays: Vec<(String, usize)>,
}

/// Without the names that they stand for, the grammar cannot tell these apart.
pub fn statements<'a>(root: Item<'a>) -> impl Iterator<Item = Item<'a>> {
    let kinds = [
        "module_instantiation",
        "interface_instantiation",
        "program_instantiation",
        "udp_instantiation",
    ];
    kinds.into_iter().flat_map(move |kind| root.all(kind))
}

pub fn instantiations(root: Item, signals: &Signals) -> Vec<Instantiation> {
    let read = |statement: Item| {
        let instances = statement
            .children()
            .filter(|it| it.is(&["hierarchical_instance", "udp_instance"]))
            .map(|it| instance(it, signals));
        let settings = statement.all("named_parameter_assignment");
        let names = settings.filter_map(|it| it.child(NAME));
        Some(Instantiation {
            parameters: names.map(|it| (it.name().to_owned(), it.bytes())).collect(),
            module: statement.child(NAME)?.name().to_owned(),
            bytes: statement.start()..statement.child(";")?.start(),
            instances: instances.collect(),
        })
    };
    statements(root).filter_map(read).collect()
}

fn instance(item: Item, signals: &Signals) -> Instance {
    let list = item.child("list_of_port_connections").unwrap_or(item);
    let mut connections = Vec::new();
    let mut named = BTreeSet::new();
    let mut position = 1;
    for part in list.children() {
        match part.kind() {
            "," => position += 1,
            "ordered_port_connection" | "output_terminal" | "input_terminal" => {
                let value = part.child("expression").unwrap_or(part);
                connections.push(connection(format!("port${position}"), value, signals));
            }
            "named_port_connection" => {
                let Some(port) = part.child(NAME) else {
                    continue;
                };
                named.insert(port.name());
                if let Some(value) = part.child("expression") {
                    connections.push(connection(port.name().to_owned(), value, signals));
                } else if part.child("(").is_none() {
                    connections.push(namesake(port.name()));
                }
            }
            _ => {}
        }
    }
    if list.has(&[".*"]) {
        for signal in signals.all() {
            let block = signal
                .name
                .ancestors()
                .find(|it| it.kind().ends_with("_block"));
            let is_visible = signal.is_outermost() || block.is_some_and(|it| it.contains(item));
            if is_visible && named.insert(signal.name.name()) {
                connections.push(namesake(signal.name.name()));
            }
        }
    }
    connections.retain(|connection| !connection.names.is_empty());
    let name = item.first("name_of_instance").and_then(|it| it.child(NAME));
    Instance {
        name: name.map_or(format!("unnamed${}", item.start()), |it| it.name().into()),
        connections,
    }
}

fn connection(port: String, value: Item, signals: &Signals) -> Connection {
    let references: Vec<Reference> = value.heads().map(Reference::at).collect();
    let mut arrays = Vec::new();
    for reference in &references {
        let is_fixed = |index: &Item| !index.heads().any(|it| signals.has(it.name()));
        if matches!(reference.steps.first(), Some(Step::Index(index)) if is_fixed(index)) {
            let declared = signals.named(reference.name).iter();
            let inner = declared.filter(|it| it.is_array() && !it.is_port());
            arrays.extend(inner.map(|it| (reference.name.to_owned(), it.declaration.end())));
        }
    }
    Connection {
        port,
        value: value.text().to_owned(),
        names: references.iter().map(|it| it.name.to_owned()).collect(),
        members: references.first().map_or(Vec::new(), Reference::members),
        has_type: !value.has(&["assignment_pattern", "streaming_concatenation"]),
        arrays,
    }
}

/// `.name`
fn namesake(name: &str) -> Connection {
    Connection {
        port: name.to_owned(),
        value: format!("\\{name} "),
        names: BTreeSet::from([name.to_owned()]),
        members: Vec::new(),
        has_type: true,
        arrays: Vec::new(),
    }
}

/// The nets that a black box can drive although the unit drives them too, each with the edits that
/// let it take any value.
pub fn shared_nets(root: Item, signals: &Signals) -> Vec<(String, Vec<Edit>)> {
    let mut found = Vec::new();
    let is_wired =
        |signal: &&Signal| signal.type_has(&["wor", "wand", "trior", "triand", "tri0", "tri1"]);
    for signal in signals.all().filter(is_wired) {
        let name = signal.name.name().to_owned();
        found.extend(driver(root, signal, "'x").map(|edit| (name, vec![edit])));
    }
    for strength in root.all("drive_strength") {
        let Some(statement) = strength.parent() else {
            continue;
        };
        let assignments = statement
            .all("net_assignment")
            .chain(statement.all("net_decl_assignment"));
        for assignment in assignments {
            if let Some(name) = assignment.first(NAME)
                && let Some(value) = assignment.child("expression")
            {
                let edits = vec![replace(strength, ""), replace(value, "'x")];
                found.push((name.name().to_owned(), edits));
            }
        }
    }
    for gate in root.all("pull_gate_instance").filter_map(Item::parent) {
        let nets: Vec<Item> = gate.all("output_terminal").collect();
        let freed = Vec::from_iter(nets.iter().map(|net| format!("{}\n= 'x", net.text())));
        let edit = replace(gate, &format!("assign {};", freed.join(",")));
        for name in nets.iter().filter_map(|net| net.first(NAME)) {
            found.push((name.name().to_owned(), vec![edit.clone()]));
        }
    }
    found
}

/// The edit that gives a net one more driver.
pub fn driver(root: Item, net: &Signal, value: &str) -> Option<Edit> {
    let at = if net.is_port() {
        root.all("endmodule").last()?.start()
    } else {
        net.declaration.end()
    };
    Some(insert(
        at,
        format!("assign \\{} = {value};", net.name.name()),
    ))
}
