//! Gives a module its own copy of each function or task that it calls on an interface port.
//!
//! `read_slang` finds an interface's signals only by way of a port. So `bus.ack()` becomes `bus$ack()`,
//! and in that copy `ready` becomes `bus.ready`. An array gets a generate loop, with a copy for each element.

use std::collections::{BTreeMap, BTreeSet};

use super::plan::Plan;
use crate::project::Node;
use crate::verilog::preprocess::Edit;
use crate::yosys::reading::{Member, Method, Reading, Selection};

/// The variable and the block of the loop over an array. No method can have such a name.
const INDEX: &str = "$index";
const BLOCK: &str = "$each";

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
        let Some(first) = calls.first() else {
            continue;
        };
        let copied = needed(methods, calls.iter().map(|it| it.name.as_str()));
        let (element, head, tail) = match &first.dimension {
            Some(dimension) => {
                let element = format!("\\{port} [{}]", name_of_copy(port, INDEX));
                (element, loop_over(port, dimension), "end")
            }
            None => (format!("\\{port} "), String::new(), ""),
        };
        let types = typedefs(&copied, port, &element);
        let before = format!("{}{head}{types}", of_interface.imports);
        edits.push(Edit::insert(end, before));
        for method in copied {
            edits.push(Edit {
                sources: unit.listing.spans(method.bytes.clone()),
                ..Edit::insert(end, copy(unit.listing.text(), method, port, &element))
            });
        }
        edits.push(Edit::insert(end, tail));
        edits.extend(calls.into_iter().flat_map(call_of_copy));
    }
    edits
}

fn call_of_copy(call: &Selection) -> Vec<Edit> {
    let copy = name_of_copy(&call.port, &call.name);
    if call.dimension.is_none() {
        let whole = call.port_bytes.start..call.name_bytes.end;
        return vec![Edit::replace(whole, copy)];
    }
    vec![
        Edit::replace(call.port_bytes.clone(), name_of_copy(&call.port, BLOCK)),
        Edit::replace(call.name_bytes.clone(), copy),
    ]
}

/// An array of interfaces cannot be asked for its bounds, but a type with the same dimension can.
fn loop_over(port: &str, dimension: &str) -> String {
    let [index, block, shape] = [INDEX, BLOCK, "$shape"].map(|it| name_of_copy(port, it));
    format!(
        "typedef bit {shape}{dimension};\n\
         for (genvar {index}= $low({shape}); {index}<= $high({shape}); {index}++) begin : {block}\n"
    )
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
fn typedefs(methods: &[&Method], port: &str, element: &str) -> String {
    let mut types = BTreeSet::new();
    for (_, member) in methods.iter().flat_map(|it| &it.mentions) {
        if let Member::Type(name) = member {
            types.insert(name);
        }
    }
    let typedef =
        |name: &String| format!("typedef {element}.\\{name} {};\n", name_of_copy(port, name));
    types.into_iter().map(typedef).collect()
}

fn copy(interface: &str, method: &Method, port: &str, element: &str) -> String {
    let mut text = String::new();
    let mut done = method.bytes.start;
    for (bytes, member) in &method.mentions {
        text += &interface[done..bytes.start];
        text += &match member {
            Member::Signal(name) | Member::Constant(name) => format!("{element}.\\{name} "),
            Member::Method(name) | Member::Type(name) => name_of_copy(port, name),
        };
        done = bytes.end;
    }
    text + &interface[done..method.bytes.end] + "\n"
}
