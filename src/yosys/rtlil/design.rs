//! The parts of a design.

use std::hash::{Hash, Hasher};

use super::bits::{Bit, Sig};
use super::values::Values;

#[derive(Debug, Default)]
pub struct Design {
    pub modules: Vec<Module>,
}

#[derive(Debug, Default)]
pub struct Module {
    pub name: String,
    pub attributes: Values,
    pub parameters: Values,
    pub wires: Vec<Wire>,
    pub memories: Vec<Memory>,
    pub cells: Vec<Cell>,
    pub processes: Vec<Process>,
    pub connections: Vec<Assignment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Input,
    Output,
    InOut,
}

#[derive(Debug, Default)]
pub struct Wire {
    pub name: String,
    pub attributes: Values,
    pub first_bit: u32,
    pub width: u32,
    /// The lowest index in the declaration.
    pub offset: i64,
    /// Declared as `[low:high]`.
    pub ascending: bool,
    pub signed: bool,
    pub port: Option<(i64, Direction)>,
}

#[derive(Debug, Default, Hash)]
pub struct Memory {
    pub name: String,
    pub attributes: Values,
    pub width: usize,
    pub size: usize,
    pub offset: i64,
}

#[derive(Debug, Default)]
pub struct Cell {
    /// A built-in type such as `$add`, or a module's name.
    pub kind: String,
    pub name: String,
    pub attributes: Values,
    pub parameters: Values,
    /// By name without the `\`.
    pub ports: Vec<(String, Sig)>,
}

#[derive(Debug, Hash)]
pub struct Assignment {
    pub target: Sig,
    pub value: Sig,
}

#[derive(Debug, Default, Hash)]
pub struct Process {
    pub attributes: Values,
    pub body: Case,
    pub syncs: Vec<Sync>,
}

/// The assignments come first, then the switches in order; a later write wins.
#[derive(Debug, Default, Hash)]
pub struct Case {
    pub attributes: Values,
    /// Empty for a default.
    pub patterns: Vec<Sig>,
    pub assignments: Vec<Assignment>,
    pub switches: Vec<Switch>,
}

#[derive(Debug, Default, Hash)]
pub struct Switch {
    pub attributes: Values,
    pub selector: Sig,
    pub cases: Vec<Case>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trigger {
    Level(Bit, bool),
    Edge(Bit, bool),
    /// Both edges, or the formal global clock.
    AnyTime,
    Always,
    Init,
}

#[derive(Debug, Hash)]
pub struct Sync {
    pub trigger: Trigger,
    pub updates: Vec<Assignment>,
    pub writes: Vec<MemoryWrite>,
}

#[derive(Debug, Hash)]
pub struct MemoryWrite {
    pub memory: String,
    pub address: Sig,
    pub data: Sig,
    pub enable: Sig,
}

/// A name as the designer wrote it.
pub fn plain(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}

/// The same, without the generate blocks that it is in.
pub fn local_name(name: &str) -> &str {
    let path = plain(name);
    path.rsplit_once('.').map_or(path, |parts| parts.1)
}

impl Design {
    pub fn module(&self, name: &str) -> Option<&Module> {
        self.modules.iter().find(|module| module.name == name)
    }
}

impl Module {
    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = &Wire> {
        let wires = self.wires.iter();
        wires.filter(move |wire| wire.port.is_some_and(|it| it.1 == direction))
    }

    /// The name in the source, without what a front end adds for parameters or for an instance.
    pub fn source_name(&self) -> &str {
        let name = match self.name.strip_prefix("$paramod") {
            Some(derived) => derived.split('\\').nth(1).unwrap_or(derived),
            None => plain(&self.name),
        };
        let is_instance_copy = |(_, path): &(&str, &str)| path.contains('.');
        name.split_once('$')
            .filter(is_instance_copy)
            .map_or(name, |(module, _)| module)
    }

    pub fn bit_count(&self) -> u32 {
        self.wires
            .last()
            .map_or(0, |wire| wire.first_bit + wire.width)
    }

    /// The wire that a bit belongs to.
    pub fn wire_of(&self, bit: u32) -> &Wire {
        &self.wires[self.wires.partition_point(|wire| wire.first_bit <= bit) - 1]
    }
}

impl Wire {
    pub fn bits(&self) -> std::ops::Range<u32> {
        self.first_bit..self.first_bit + self.width
    }

    /// Whether the designer declared it, as a signal. A function's locals do not count.
    pub fn is_named(&self) -> bool {
        self.name.starts_with('\\') && !self.name.contains("$func$") && !self.is_parameter()
    }

    pub fn is_parameter(&self) -> bool {
        self.attributes.flag("parameter") || self.attributes.flag("localparam")
    }
}

impl Cell {
    /// Empty if the port is not connected.
    pub fn port(&self, name: &str) -> &[Bit] {
        self.ports
            .iter()
            .find(|(port, _)| port == name)
            .map_or(&[], |(_, bits)| bits)
    }

    /// What an instance connects to a port of its module, by name or by position. Empty if it leaves that open.
    pub fn connected_to(&self, port: &Wire) -> &[Bit] {
        match (self.port(plain(&port.name)), port.port) {
            ([], Some((position, _))) => self.port(&format!("${position}")),
            (by_name, _) => by_name,
        }
    }
}

/// Leaves out the position of a port. With `read_slang` that follows the order in which a run first met each name.
impl Hash for Wire {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let direction = self.port.map(|(_, direction)| direction);
        let shape = (self.width, self.offset, self.ascending, self.signed);
        (
            &self.name,
            &self.attributes,
            self.first_bit,
            shape,
            direction,
        )
            .hash(state);
    }
}
