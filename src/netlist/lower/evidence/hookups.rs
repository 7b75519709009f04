//! How the module connects its direct children: their resets, and buses that are wider than their ports.

use rustc_hash::FxHashMap;

use crate::base::source::Extent;
use crate::netlist::lower::flat::Instance;
use crate::netlist::lower::{Lowering, Result};
use crate::netlist::map::{ChildReset, NarrowChild};
use crate::netlist::model::sounds_like_reset;
use crate::netlist::text::ModuleSource;
use crate::verilog::syntax::{Expr, SymbolKind};
use crate::yosys::rtlil::{Bit, Direction, Wire, plain};

type Connection<'a> = (&'a str, &'a Expr);

struct Hookup<'a> {
    child: &'a Instance<'a>,
    name: &'a str,
    extent: Extent,
    /// Those by name, from its start to the end of its statement.
    connections: Vec<Connection<'a>>,
}

/// A port that is narrower than what it is connected to.
struct Squeeze<'a> {
    port: &'a Wire,
    bus: &'a Expr,
    bus_width: usize,
}

impl<'f> Lowering<'f> {
    pub(super) fn add_hookups(&mut self) -> Result<()> {
        for hookup in self.hookups() {
            self.add_child_reset(&hookup)?;
            let narrow = hookup.narrow_child(self.module_source());
            self.map.hazards.narrow_children.extend(narrow);
        }
        Ok(())
    }

    /// The port of each connection by name, by where its expression starts. Of the copies that a loop makes, the narrowest.
    pub(super) fn connected_ports(&self) -> FxHashMap<usize, &'f Wire> {
        let mut ports: FxHashMap<usize, &Wire> = FxHashMap::default();
        for hookup in self.hookups() {
            for port in hookup
                .ports(Direction::Input)
                .chain(hookup.ports(Direction::Output))
            {
                if let Some(value) = hookup.whole_connection(port) {
                    let known = ports.entry(value.extent.start).or_insert(port);
                    if port.width < known.width {
                        *known = port;
                    }
                }
            }
        }
        ports
    }

    fn hookups(&self) -> Vec<Hookup<'f>> {
        let source = self.module_source();
        let instances = source.syntax().instances.iter();
        let by_name = instances
            .flat_map(|it| &it.connections)
            .filter_map(|(port, value)| Some((port.as_deref()?, value)));
        let mut connections: Vec<Connection> = by_name.collect();
        connections.sort_by_key(|it| it.1.extent.start);
        let before = |offset: usize| connections.partition_point(|it| it.1.extent.start < offset);
        let cells = source.module.cells.iter();
        let cells = FxHashMap::from_iter(cells.map(|cell| (plain(&cell.name), cell)));
        let mut hookups = Vec::new();
        for child in self.flat.instances.iter().filter(|it| it.depth == 1) {
            let name = child.path.trim_end_matches('.');
            let Some(extent) = cells.get(name).and_then(|it| source.extent(&it.attributes)) else {
                continue;
            };
            let own = before(extent.start)..before(source.end_of_statement(extent.start));
            hookups.push(Hookup {
                child,
                name,
                extent,
                connections: connections[own].to_vec(),
            });
        }
        hookups
    }

    fn add_child_reset(&mut self, hookup: &Hookup) -> Result<()> {
        let is_reset = |wire: &&Wire| wire.width == 1 && sounds_like_reset(plain(&wire.name));
        let ports = Vec::from_iter(hookup.ports(Direction::Input).filter(is_reset));
        let connection = match ports[..] {
            [] => return Ok(()),
            [only] => hookup.connection(only),
            _ => None,
        };
        let place = connection.map_or(&hookup.extent, |it| &it.extent);
        let bits = ports
            .iter()
            .map(|it| Bit::Wire(hookup.child.base + it.first_bit));
        let edges = self.bits(&Vec::from_iter(bits))?;
        let reset = ChildReset {
            instance: hookup.name.to_owned(),
            ports: self.probe_all(&edges),
            location: self.module_source().locate(place),
        };
        self.map.hazards.child_resets.push(reset);
        Ok(())
    }
}

impl<'a> Hookup<'a> {
    fn ports(&self, direction: Direction) -> impl Iterator<Item = &'a Wire> {
        self.child.module.ports(direction)
    }

    fn connection(&self, port: &Wire) -> Option<&'a Expr> {
        let mut connections = self.connections.iter();
        Some(connections.find(|it| it.0 == plain(&port.name))?.1)
    }

    /// In an array of instances, each takes only its slice of a wider bus.
    fn whole_connection(&self, port: &Wire) -> Option<&'a Expr> {
        let is_in_array = self.name.ends_with(']');
        self.connection(port).filter(|_| !is_in_array)
    }

    fn squeezes(&self, source: &ModuleSource, direction: Direction) -> Vec<Squeeze<'a>> {
        let squeeze = |port: &'a Wire| {
            let bus = self.whole_connection(port)?;
            let bus_width = source.constants.layout_of(bus)?.width;
            (bus_width > port.width as usize && !source.is_constant(bus)).then_some(Squeeze {
                port,
                bus,
                bus_width,
            })
        };
        self.ports(direction).filter_map(squeeze).collect()
    }

    /// A child of fixed width may sit on a wider bus on purpose. One whose width was left at its default hardly does.
    fn narrow_child(&self, source: &ModuleSource) -> Option<NarrowChild> {
        let outputs = self.squeezes(source, Direction::Output);
        if outputs.is_empty() {
            return None;
        }
        self.squeezes(source, Direction::Input)
            .iter()
            .find_map(|input| {
                let parameter = self.default_that_sizes(input.port)?;
                let output = outputs.iter().find(|it| {
                    (it.port.width, it.bus_width) == (input.port.width, input.bus_width)
                        && self.default_that_sizes(it.port) == Some(parameter)
                })?;
                Some(NarrowChild {
                    port: format!("{}.{}", self.name, plain(&input.port.name)),
                    instance: self.name.to_owned(),
                    location: source.locate(&self.extent),
                    parameter: parameter.to_owned(),
                    width: input.port.width as usize,
                    bus_width: input.bus_width,
                    ends: [input.bus, output.bus].map(|it| source.locate(&it.extent)),
                })
            })
    }

    /// The one parameter in a port's range, if it has its default value and that is a plain number.
    fn default_that_sizes(&self, port: &Wire) -> Option<&'a str> {
        let source = self.child.text.source();
        let syntax = source.syntax();
        let sizes = syntax.declared_with(source.symbol(&port.name, &port.attributes)?);
        let [size] = Vec::from_iter(sizes)[..] else {
            return None;
        };
        let SymbolKind::Parameter {
            value: Some(default),
            is_settable: true,
        } = &syntax.symbols[size].kind
        else {
            return None;
        };
        let is_kept = default.names().next().is_none()
            && source.constants.value(default)? == source.constants.of_symbol(size)?.value;
        is_kept.then_some(&syntax.symbols[size].name)
    }
}
