//! Signals that stand between two wider buses, as one does whose declaration or range was forgotten.

use std::collections::BTreeMap;

use crate::base::source::Extent;
use crate::netlist::lower::Lowering;
use crate::netlist::map::Bottleneck;
use crate::verilog::syntax::{
    AssignmentKind, BaseType, Expr, ExprKind, Symbol, SymbolKind, Syntax,
};
use crate::yosys::rtlil::{Direction, Wire, plain};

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
        let ports = self.connected_ports();
        for (_, value) in live.flat_map(|it| &it.connections) {
            let (Some((net, ends)), Some(port)) =
                (net_of(nets, value), ports.get(&value.extent.start))
            else {
                note_other_uses(nets, value);
                continue;
            };
            let end = (port.width as usize, &value.extent);
            match port.port {
                _ if port.width <= net.width => ends.has_other_uses = true,
                Some((_, Direction::Output)) => ends.drivers.push(end),
                _ => ends.readers.push(end),
            }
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
