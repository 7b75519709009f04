//! Signals that stand between two wider buses, as one does whose declaration or range was forgotten.

use std::collections::BTreeMap;

use crate::base::source::Extent;
use crate::netlist::lower::Lowering;
use crate::netlist::map::Bottleneck;
use crate::verilog::syntax::{
    AssignmentKind, BaseType, Expr, ExprKind, Symbol, SymbolKind, Syntax,
};
use crate::yosys::rtlil::{Bit, Direction, Wire, plain};

/// What the source joins a net to, as a whole. Each has its width and its place.
#[derive(Default)]
struct Ends<'a> {
    drivers: Vec<(usize, &'a Extent)>,
    readers: Vec<(usize, &'a Extent)>,
    /// Whether it is also used in another way, and so may be meant to be narrow.
    has_other_uses: bool,
    /// Whether a reader has other values too, as the bus does on which a short register is read back.
    joins_other_values: bool,
    /// Whether a procedure drives it.
    is_stored: bool,
}

type Nets<'a> = BTreeMap<&'a str, (&'a Wire, Ends<'a>)>;

impl Lowering<'_> {
    pub(super) fn add_bottlenecks(&mut self) {
        let source = self.module_source();
        let syntax = source.syntax();
        if syntax.scopes.is_empty() || syntax.unreadable.is_some() {
            return;
        }
        let mut symbols: BTreeMap<&str, Vec<&Symbol>> = BTreeMap::new();
        for symbol in &syntax.symbols {
            symbols.entry(&symbol.name).or_default().push(symbol);
        }
        let is_plain = |wire: &&Wire| {
            // Scopes are not told apart here, so a name that another scope declares is left alone.
            let mut namesakes = symbols.get(plain(&wire.name)).into_iter().flatten();
            namesakes.all(|it| {
                matches!(it.kind, SymbolKind::Signal(None))
                    && it.surroundings.scope == Syntax::MODULE
                    && matches!(it.data_type.base, BaseType::Implicit | BaseType::Bit)
                    && it.unpacked.is_empty()
            })
        };
        let wires = self.flat.top().module.wires.iter();
        let inner = wires.filter(|it| it.width > 0 && it.is_named() && it.port.is_none());
        let mut nets: Nets = inner
            .filter(is_plain)
            .map(|it| (plain(&it.name), (it, Ends::default())))
            .collect();
        self.note_assignments(&mut nets);
        self.note_connections(&mut nets);
        let mut found = Vec::new();
        for (name, (wire, ends)) in nets {
            let ([driver], Some(reader)) = (&ends.drivers[..], ends.readers.first()) else {
                continue;
            };
            let symbol = syntax.look_up(name, Syntax::MODULE);
            // A declared one may take the low bits of a bus on purpose, and give them to another.
            let is_in_doubt = symbol.is_some() && (ends.has_other_uses || driver.0 != reader.0);
            let has_range = symbol.is_some_and(|it| !syntax.symbols[it].is_scalar());
            let is_short_register = (has_range || ends.is_stored) && ends.joins_other_values;
            if !is_in_doubt && !is_short_register {
                found.push(Bottleneck {
                    name: name.to_owned(),
                    width: has_range.then_some(wire.width as usize),
                    declaration: symbol.map(|it| source.locate(&syntax.symbols[it].extents[0])),
                    driver: (driver.0, source.locate(driver.1)),
                    reader: (reader.0, source.locate(reader.1)),
                });
            }
        }
        self.map.hazards.bottlenecks = found;
    }

    fn note_assignments<'a>(&'a self, nets: &mut Nets<'a>) {
        let source = self.module_source();
        let syntax = source.syntax();
        let bus = |it: &Expr, net: &Wire| {
            Some(source.constants.layout_of(it)?.width).filter(|&width| width > net.width as usize)
        };
        for choice in &syntax.choices {
            note_other_uses(nets, &choice.subject);
        }
        for assignment in syntax
            .assignments
            .iter()
            .filter(|it| source.is_live(it.surroundings.arm))
        {
            let (target, value) = (&assignment.target, &assignment.value);
            if let Some((net, ends)) = net_of(nets, target)
                && !source.is_constant(value)
                && let Some(width) = bus(value, net)
            {
                ends.drivers.push((width, &assignment.extent));
                ends.is_stored |= assignment.kind != AssignmentKind::Continuous;
            } else if source.constants.value(value) != Some(0) {
                note_other_uses(nets, target);
            }
            if let Some((net, ends)) = net_of(nets, value)
                && let Some(width) = bus(target, net)
            {
                let mut written = syntax.targets(assignment).into_iter();
                ends.joins_other_values |=
                    written.any(|(it, _)| source.variable_values(it).count() > 1);
                ends.readers.push((width, &assignment.extent));
            } else {
                note_other_uses(nets, value);
            }
        }
    }

    fn note_connections<'a>(&'a self, nets: &mut Nets<'a>) {
        let source = self.module_source();
        let instances = source.syntax().instances.iter();
        let live = instances.filter(|it| source.is_live(it.surroundings.arm));
        let buses = self.buses_of_children();
        for (port, value) in live.flat_map(|it| &it.connections) {
            let net = net_of(nets, value);
            let key = port
                .as_deref()
                .zip(net.as_ref().map(|it| self.root_of(0, it.0)));
            let is_wider = |bus: &&(Direction, usize)| {
                net.as_ref().is_some_and(|it| bus.1 > it.0.width as usize)
            };
            let bus = key.and_then(|key| buses.get(&key)).filter(is_wider);
            match (net, bus) {
                (Some((_, ends)), Some(&(Direction::Output, width))) => {
                    ends.drivers.push((width, &value.extent))
                }
                (Some((_, ends)), Some(&(Direction::Input, width))) => {
                    ends.readers.push((width, &value.extent))
                }
                _ => note_other_uses(nets, value),
            }
        }
    }

    /// The ports of several bits, by their names and by where their lowest bits are made.
    fn buses_of_children(&self) -> BTreeMap<(&str, u32), (Direction, usize)> {
        let mut buses = BTreeMap::new();
        let children = self.flat.instances.iter().enumerate();
        for (at, child) in children.filter(|it| it.1.depth == 1) {
            for wire in child.module.wires.iter().filter(|it| it.width > 1) {
                if let Some((_, direction)) = wire.port {
                    buses.insert(
                        (plain(&wire.name), self.root_of(at, wire)),
                        (direction, wire.width as usize),
                    );
                }
            }
        }
        buses
    }

    fn root_of(&self, instance: usize, wire: &Wire) -> u32 {
        let bit = self.flat.instances[instance].base + wire.first_bit;
        match self.flat.origin((Bit::Wire(bit), true)) {
            (Bit::Wire(root), _) => root,
            _ => bit,
        }
    }
}

fn net_of<'n, 'a>(
    nets: &'n mut Nets<'a>,
    expression: &Expr,
) -> Option<&'n mut (&'a Wire, Ends<'a>)> {
    match &expression.kind {
        ExprKind::Name(name) => nets.get_mut(name.text.as_str()),
        _ => None,
    }
}

fn note_other_uses(nets: &mut Nets, expression: &Expr) {
    for name in expression.names() {
        if let Some((_, ends)) = nets.get_mut(name.text.as_str()) {
            ends.has_other_uses = true;
        }
    }
}
