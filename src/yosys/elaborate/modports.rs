//! Gives a modport to each interface port that has none, as `read_slang` needs its directions.
//!
//! A member is an output if the module assigns it or connects it to an output of a child. If that
//! is ever wrong, or if the port is passed on whole, `read_slang` refuses the text.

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
            let name = format!("{PREFIX}{user}_{at}");
            if user == id {
                edits.push(insert(at, format!(".{name}")));
            }
            if interface == id
                && let Some(end) = own.interface_end
            {
                let members = directions(nodes, plan, bus, &own).join(", ");
                edits.push(insert(end, format!("modport {name} ({members});")));
            }
        }
    }
    edits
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
