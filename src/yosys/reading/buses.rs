//! Ports that are interfaces with no modport, and what the module does with their members.

use std::collections::{BTreeMap, BTreeSet};

use super::items::{Item, NAME};
use super::signals::{Reference, Signal, Signals};

/// The ports of one declaration.
#[derive(Debug, Default)]
pub struct Bus {
    pub interface: String,
    /// Those that are mentioned.
    pub members: BTreeSet<String>,
    pub assigned: BTreeSet<String>,
    /// Those that go to a port of a child.
    pub connected: Vec<Connected>,
    /// The names of the ports.
    pub ports: BTreeSet<String>,
}

#[derive(Debug)]
pub struct Connected {
    pub member: String,
    pub module: String,
    pub port: String,
}

/// For each port that is an interface, the modport that it names.
pub fn modports_of_ports(signals: &Signals) -> BTreeMap<String, String> {
    let with_modport = |port: &Signal| {
        let modport = port
            .declaration
            .first("interface_port_header")?
            .all(NAME)
            .nth(1)?;
        Some((port.name.name().to_owned(), modport.name().to_owned()))
    };
    signals.all().filter_map(with_modport).collect()
}

/// By the position after the name of the interface, where a modport would stand.
pub fn read(root: Item, signals: &Signals) -> BTreeMap<usize, Bus> {
    let mut buses: BTreeMap<usize, Bus> = BTreeMap::new();
    for head in root.heads() {
        let Some(signal) = signals.named(head.name()).first() else {
            continue;
        };
        if !signal.may_be_interface() || signal.type_has(&["."]) || signal.type_name().is_none() {
            continue;
        }
        let Some(interface) = signal.declaration.first(NAME) else {
            continue;
        };
        let bus = buses.entry(interface.end()).or_default();
        bus.interface = interface.name().to_owned();
        bus.ports.insert(head.name().to_owned());
        let reference = Reference::at(head);
        let Some(member) = reference.members().into_iter().next() else {
            continue;
        };
        if reference.whole.is(&["variable_lvalue", "net_lvalue"]) {
            bus.assigned.insert(member.clone());
        }
        bus.connected.extend(connected(head, &member));
        bus.members.insert(member);
    }
    buses
}

fn connected(name: Item, member: &str) -> Option<Connected> {
    let connection = name.within(&["named_port_connection"])?;
    let statement = connection.within(&["hierarchical_instance"])?.parent()?;
    Some(Connected {
        member: member.to_owned(),
        module: statement.child(NAME)?.name().to_owned(),
        port: connection.child(NAME)?.name().to_owned(),
    })
}
