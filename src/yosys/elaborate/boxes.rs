//! The text that lets a black box drive what it is connected to.
//!
//! `read_slang` refuses a module whose ports it does not know. So it gets a stub in which every port
//! is an input, of whatever type an instance connects. The netlist then tells the very bits, and
//! `amend` takes away the defaults that `read_slang` gives to those which nothing else drives.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::plan::{Frontend, Plan};
use crate::project::Node;
use crate::verilog::preprocess::Edit;
use crate::yosys::reading::{Connection, Instantiation, Reading, insert};

/// Ends the name of a wire that only mentions an array as a whole. That keeps the array from
/// becoming a memory, whose words no port can drive.
pub const MENTION: &str = "$whole";

/// For each black box, the ports that its instances use.
#[derive(Default)]
pub struct Stubs {
    ports: BTreeMap<String, BTreeSet<String>>,
    /// The units with a connection that had to be left out, so that any signal may be driven.
    pub unseen: BTreeSet<usize>,
}

impl Stubs {
    /// The edits to one unit.
    pub fn edits(&mut self, nodes: &[Node], id: usize, plan: &Plan) -> Vec<Edit> {
        let unit = &nodes[id].unit;
        let reading = Reading::of(unit);
        let statements = reading.instantiations.iter();
        let boxes = Vec::from_iter(statements.filter(|it| plan.is_black_box(&it.module)));
        let instances = boxes.iter().flat_map(|statement| &statement.instances);
        let connections = Vec::from_iter(instances.flat_map(|instance| &instance.connections));

        let mut edits = Vec::new();
        for (net, freeing) in &reading.shared_nets {
            if connections.iter().any(|it| it.names.contains(net)) {
                edits.extend(freeing.iter().cloned());
            }
        }
        if plan.frontend == Frontend::Verilog {
            // An array needs the widths of the ports. One black box drives the same wires.
            let instances = unit.facts.instances.iter();
            let ranges = instances
                .filter(|instance| plan.is_black_box(&instance.module))
                .flat_map(|instance| instance.ranges.iter().cloned());
            edits.extend(ranges.map(|bytes| Edit::replace(bytes, String::new())));
            return edits;
        }

        // A stub has no parameters to set.
        for (targets, removal) in &reading.defparams {
            if !targets.is_empty() && targets.iter().all(|it| is_box(&reading, plan, it)) {
                edits.push(removal.clone());
            }
        }
        let arrays = BTreeSet::from_iter(connections.iter().flat_map(|it| &it.arrays));
        for (array, declared_to) in arrays {
            let mention = format!("wire \\{array}{MENTION} = |$bits(\\{array} );");
            edits.push(insert(*declared_to, mention));
        }
        let interfaces = plan.interfaces(nodes, id);
        let is_data = |connection: &Connection| {
            let is_bundle = |&(name, interface): &(&str, usize)| {
                let modports = &Reading::of(&nodes[interface].unit).modports;
                let member = connection.members.last();
                connection.names.contains(name) && member.is_none_or(|it| modports.contains(it))
            };
            connection.has_type && !interfaces.iter().any(is_bundle)
        };
        if !connections.iter().all(|connection| is_data(connection)) {
            self.unseen.insert(id);
        }
        edits.extend(boxes.iter().map(|it| self.rewrite(it, &is_data)));
        edits
    }

    fn rewrite(
        &mut self,
        statement: &Instantiation,
        is_data: &dyn Fn(&Connection) -> bool,
    ) -> Edit {
        let module = &statement.module;
        let ports = self.ports.entry(module.clone()).or_default();
        let mut instances = Vec::new();
        for instance in &statement.instances {
            let mut types = Vec::new();
            let mut values = Vec::new();
            for connection in instance.connections.iter().filter(|it| is_data(it)) {
                let Connection { port, value, .. } = connection;
                ports.insert(port.clone());
                types.push(format!(".\\{port}$type (type({value}\n))"));
                values.push(format!(".\\{port} ({value}\n)"));
            }
            let name = simple_name(&instance.name);
            let types = types.join(",");
            let values = values.join(",");
            instances.push(format!("\\{module} #({types}) \\{name} ({values})"));
        }
        Edit::replace(statement.bytes.clone(), instances.join(";"))
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (module, ports) in &self.ports {
            let mut types = Vec::new();
            let mut inputs = Vec::new();
            for port in ports {
                types.push(format!("parameter type \\{port}$type = logic"));
                inputs.push(format!("input var \\{port}$type \\{port} "));
            }
            let types = types.join(", ");
            let inputs = inputs.join(", ");
            let _ = writeln!(text, "module \\{module} #({types}) ({inputs}); endmodule");
        }
        text
    }
}

/// Whether an instance's name stands for a black box, in every scope that has it.
fn is_box(reading: &Reading, plan: &Plan, name: &str) -> bool {
    let makes_it = |it: &&Instantiation| it.instances.iter().any(|it| it.name == name);
    let mut statements = reading.instantiations.iter().filter(makes_it).peekable();
    statements.peek().is_some() && statements.all(|it| plan.is_black_box(&it.module))
}

/// `read_slang` fails on an instance whose name needs an escape.
pub fn simple_name(name: &str) -> String {
    let mut simple = String::new();
    for character in name.chars() {
        if character.is_ascii_alphanumeric() || character == '_' {
            simple.push(character);
        } else {
            let _ = write!(simple, "_{:x}_", u32::from(character));
        }
    }
    simple
}
