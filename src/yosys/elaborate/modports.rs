//! Gives a modport to each interface port that has none, as `read_slang` needs its directions.
//!
//! A member is an output if the module assigns it or connects it to an output of a child. A port that
//! is passed on whole gets the modport that the child has. If either is ever wrong, `read_slang` refuses the text.

use super::methods;
use super::plan::Plan;
use crate::project::Node;
use crate::verilog::preprocess::Edit;
use crate::yosys::reading::{Bus, Member, Reading, insert};

/// Of their names.
pub const PREFIX: &str = "pqe_modport_";

/// In a module they name the modports, and in an interface they declare them.
pub fn edits(nodes: &[Node], id: usize, plan: &Plan) -> Vec<Edit> {
    let own = Reading::of(&nodes[id].unit);
    let mut edits = Vec::new();
    for &user in &plan.units {
        for (&at, bus) in &Reading::of(&nodes[user].unit).buses {
            let Some(interface) = plan.interface_named(nodes, &bus.interface) else {
                continue;
            };
            if user != id && interface != id {
                continue;
            }
            let inherited = modport_of_child(nodes, plan, user, bus, 0);
            let name = own_name(user, at);
            if user == id {
                edits.push(insert(
                    at,
                    format!(".{}", inherited.as_ref().unwrap_or(&name)),
                ));
            }
            if interface == id
                && inherited.is_none()
                && let Some(end) = own.interface_end
            {
                let members = directions(nodes, plan, bus, &own).join(", ");
                edits.push(insert(end, format!("modport {name} ({members});")));
            }
        }
    }
    edits
}

fn own_name(user: usize, at: usize) -> String {
    format!("{PREFIX}{user}_{at}")
}

/// That of the first child to which `user` passes on `bus` as a whole.
fn modport_of_child(
    nodes: &[Node],
    plan: &Plan,
    user: usize,
    bus: &Bus,
    depth: usize,
) -> Option<String> {
    let reading = Reading::of(&nodes[user].unit);
    let (child, port) = reading.instantiations.iter().find_map(|statement| {
        let mut connections = statement.instances.iter().flat_map(|it| &it.connections);
        let whole = connections.find(|it| {
            it.members.is_empty()
                && !it.names.is_disjoint(&bus.ports)
                && is_an_interface(nodes, plan, &statement.module, &it.port)
        })?;
        Some((plan.unit_named(&statement.module)?, &whole.port))
    })?;
    let of_child = Reading::of(&nodes[child].unit);
    if let Some(modport) = of_child.modports_of_ports.get(port) {
        return Some(modport.clone());
    }
    let (&at, bus) = of_child.buses.iter().find(|it| it.1.ports.contains(port))?;
    // A module may instantiate itself.
    let further =
        (depth < plan.units.len()).then(|| modport_of_child(nodes, plan, child, bus, depth + 1));
    Some(further.flatten().unwrap_or_else(|| own_name(child, at)))
}

fn is_an_interface(nodes: &[Node], plan: &Plan, module: &str, port: &str) -> bool {
    let child = plan.unit_named(module);
    child.is_some_and(|child| {
        plan.interface_ports(nodes, child)
            .iter()
            .any(|it| it.0 == port)
    })
}

fn directions(nodes: &[Node], plan: &Plan, bus: &Bus, interface: &Reading) -> Vec<String> {
    let called = methods::needed(&interface.methods, bus.members.iter().map(String::as_str));
    let mut members = bus.members.clone();
    for (_, member) in called.iter().flat_map(|it| &it.mentions) {
        if let Member::Signal(name) = member {
            members.insert(name.clone());
        }
    }
    let is_driven = |member: &String| {
        let mut connections = bus.connected.iter().filter(|it| it.member == *member);
        bus.assigned.contains(member)
            || called.iter().any(|it| it.assigned.contains(member))
            || connections.any(|it| {
                let child = plan.unit_named(&it.module);
                child.is_none_or(|child| Reading::of(&nodes[child].unit).outputs.contains(&it.port))
            })
    };
    let direction = |member: &String| {
        let direction = if is_driven(member) { "output" } else { "input" };
        format!("{direction} \\{member} ")
    };
    let signals = members.intersection(&interface.signals);
    signals.map(direction).collect()
}
