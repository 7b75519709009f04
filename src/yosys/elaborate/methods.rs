//! Gives a module its own copy of each function or task that it calls on an interface port.
//!
//! `read_slang` finds an interface's signals only by way of a port. So `bus.ack()` becomes `bus$ack()`,
//! and in that copy `ready` becomes `bus.ready`.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use crate::project::Node;
use crate::verilog::preprocess::Edit;
use crate::yosys::reading::{Member, Method, Reading};

pub fn edits(nodes: &[Node], id: usize, plan: &Plan) -> Vec<Edit> {
    let own = Reading::of(&nodes[id].unit);
    let Some(end) = own.end else {
        return Vec::new();
    };
    let mut edits = Vec::new();
    for (port, interface) in plan.interface_ports(nodes, id) {
        let unit = &nodes[interface].unit;
        let of_interface = Reading::of(unit);
        let methods = &of_interface.methods;
        let mut calls = Vec::from_iter(own.selections.iter().filter(|it| it.port == port));
        calls.retain(|call| uses_a_signal(methods, &call.name));
        for call in &calls {
            edits.push(Edit::replace(
                call.bytes.clone(),
                name_of_copy(port, &call.name),
            ));
        }
        let copied = needed(methods, calls.iter().map(|it| it.name.as_str()));
        if !copied.is_empty() {
            let mut text = of_interface.imports.clone() + &typedefs(&copied, port);
            text.extend(
                copied
                    .iter()
                    .map(|method| copy(unit.listing.text(), method, port)),
            );
            edits.push(Edit::insert(end, text));
        }
    }
    edits
}

/// The methods among `names`, and all that they call.
pub fn needed<'m, 'n>(
    methods: &'m BTreeMap<String, Method>,
    names: impl IntoIterator<Item = &'n str>,
) -> Vec<&'m Method> {
    let mut pending = Vec::from_iter(names.into_iter().map(str::to_owned));
    let mut seen = BTreeSet::new();
    let mut found = Vec::new();
    while let Some(name) = pending.pop() {
        if let Some(method) = methods.get(&name)
            && seen.insert(name)
        {
            found.push(method);
            for (_, member) in &method.mentions {
                if let Member::Method(callee) = member {
                    pending.push(callee.clone());
                }
            }
        }
    }
    found
}

/// Any other works where it is.
fn uses_a_signal(methods: &BTreeMap<String, Method>, name: &str) -> bool {
    let mut mentions = needed(methods, [name])
        .into_iter()
        .flat_map(|it| &it.mentions);
    mentions.any(|(_, member)| matches!(member, Member::Signal(_)))
}

fn name_of_copy(port: &str, name: &str) -> String {
    format!("\\{port}${name} ")
}

/// A type of an interface can be named only in a `typedef`.
fn typedefs(methods: &[&Method], port: &str) -> String {
    let mut types = BTreeSet::new();
    for (_, member) in methods.iter().flat_map(|it| &it.mentions) {
        if let Member::Type(name) = member {
            types.insert(name);
        }
    }
    let typedef =
        |name: &String| format!("typedef \\{port} .\\{name} {};\n", name_of_copy(port, name));
    types.into_iter().map(typedef).collect()
}

fn copy(interface: &str, method: &Method, port: &str) -> String {
    let mut text = String::new();
    let mut done = method.bytes.start;
    for (bytes, member) in &method.mentions {
        text += &interface[done..bytes.start];
        text += &match member {
            Member::Signal(name) | Member::Constant(name) => format!("\\{port} .\\{name} "),
            Member::Method(name) | Member::Type(name) => name_of_copy(port, name),
        };
        done = bytes.end;
    }
    text + &interface[done..method.bytes.end] + "\n"
}
